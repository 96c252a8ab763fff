// Runs the exported controller on an Arduino. Keep geodpc.h and geodpc.c beside this file, but not the
// replay test. Then write `measure` and `drive` for your own wiring: until you do, it drives nothing.
#include "geodpc.h"

#define REAL(x) ((geodpc_real)(x))

/* @constants */

// The log's sample time, taken to be in seconds. The controller is only right at this rate.
const unsigned long PERIOD_MICROSECONDS = (unsigned long)(SAMPLE_TIME * 1000000);

geodpc_state controller;
geodpc_real u[GEODPC_INPUTS], y[GEODPC_OUTPUTS], d[GEODPC_DISTURBANCES + 1];
unsigned long lastSample;

// Fill y and d in the log's units, such as y[0] = analogRead(A0) * 0.1. NAN is a missing reading.
void measure() {
  for (int i = 0; i < GEODPC_OUTPUTS; i++) y[i] = NAN;
}

// Apply u, such as analogWrite(3, u[0] * 2.55).
void drive() {}

void setup() {
  Serial.begin(115200);
  // The input at which the plant rests to begin with.
  for (int i = 0; i < GEODPC_INPUTS; i++) u[i] = first_input[i];
  drive();
  measure();
  geodpc_reset(&controller, u, y, d, u);
  lastSample = micros();
}

void loop() {
  if (micros() - lastSample < PERIOD_MICROSECONDS) return;
  lastSample += PERIOD_MICROSECONDS;
  // As in the log, a sample is an output with the input that starts at that moment.
  measure();
  drive();
  Serial.print(u[0]);
  Serial.print(',');
  Serial.print(y[0]);
  Serial.print(',');
  Serial.println(geodpc_step(&controller, u, y, d, u));
}
