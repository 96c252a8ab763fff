// Lets geodpc's Device view drive a plant through any Arduino, over a plain line protocol.
// Change the part marked "Your plant". The rest is the protocol and its watchdog.
#include <stdlib.h>
#include <string.h>

// ---- Your plant ----

// The names of what is set, then of what is measured.
const char NAMES[] = "drive / level";
const int SET_COUNT = 1;
const int MEASURED_COUNT = 1;
// The board refuses a value outside this range.
const float LEAST = 0;
const float MOST = 100;

const int DRIVE_PIN = 9;

void begin() { pinMode(DRIVE_PIN, OUTPUT); }

void apply(const float *values) { analogWrite(DRIVE_PIN, (int)(values[0] * 2.55f + 0.5f)); }

void measure(float *values) { values[0] = analogRead(A0) * (100.0f / 1023); }

// This must leave the plant safe.
void turnOff() { analogWrite(DRIVE_PIN, 0); }

// ---- The protocol ----

// The page asks for something at least once a second while it drives the plant.
const unsigned long WATCHDOG_MS = 3000;

char line[128];
unsigned int length = 0;
unsigned long lastHeard = 0;
bool driving = false;
// After a restart or a silence nothing is driven until the host has sent OFF, so it cannot miss either.
bool tripped = true;

void stop(bool trip) {
  turnOff();
  driving = false;
  tripped = trip;
}

const char *set(char *text) {
  float values[SET_COUNT];
  for (int i = 0; i < SET_COUNT; i++) {
    char *end;
    values[i] = strtod(text, &end);
    if (end == text) return "ERROR";
    if (!(values[i] >= LEAST && values[i] <= MOST)) return "RANGE";
    text = end;
  }
  if (*text != '\0') return "ERROR";
  apply(values);
  driving = true;
  lastHeard = millis();
  return "OK";
}

void report() {
  float values[MEASURED_COUNT];
  measure(values);
  for (int i = 0; i < MEASURED_COUNT; i++) {
    if (i > 0) Serial.print(" ");
    Serial.print(values[i], 4);
  }
  Serial.println("");
  lastHeard = millis();
}

void answer() {
  if (strcmp(line, "HELLO") == 0) {
    Serial.print("GEODPC 1 ");
    Serial.println(NAMES);
  } else if (strcmp(line, "OFF") == 0) {
    stop(false);
    Serial.println("OK");
  } else if (tripped) {
    Serial.println("TRIPPED");
  } else if (strcmp(line, "GET") == 0) {
    report();
  } else if (strncmp(line, "SET ", 4) == 0) {
    Serial.println(set(line + 4));
  } else {
    Serial.println("ERROR");
  }
}

void setup() {
  begin();
  stop(true);
  Serial.begin(115200);
}

void loop() {
  if (driving && millis() - lastHeard > WATCHDOG_MS) stop(true);
  if (Serial.available() <= 0) return;
  char next = Serial.read();
  if (next == '\n') {
    // A line that did not fit is not obeyed in part.
    line[length < sizeof line ? length : 0] = '\0';
    answer();
    length = 0;
  } else if (next != '\r' && length < sizeof line) {
    line[length++] = next;
  }
}
