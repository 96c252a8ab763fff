import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.js";
import { scratch } from "../support/cli.js";

/** Enough of an Arduino for the sketch. Each line in is a command, or "+N" to let N milliseconds pass. */
const host = String.raw`
#include <cstdio>
#include <iostream>
#include <string>
enum { OUTPUT, A0 };
unsigned long now = 0;
int duty = -1;
std::string waiting;
unsigned long millis() { return now; }
void pinMode(int, int) {}
void analogWrite(int, int value) { duty = value; }
int analogRead(int) { return 341; }
struct {
  void begin(long) {}
  int available() { return waiting.size(); }
  int read() { char next = waiting[0]; waiting.erase(0, 1); return next; }
  void print(const char *text) { printf("%s", text); }
  void print(float value, int digits) { printf("%.*f", digits, value); }
  void println(const char *text) { printf("%s", text); }
} Serial;
#include "sketch.ino"
int main() {
  setup();
  for (std::string text; std::getline(std::cin, text);) {
    if (text[0] == '+') now += std::stoul(text);
    else waiting = text + "\r\n";
    do loop(); while (!waiting.empty());
    printf("|%d\n", duty);
  }
}`;

test("the sketch speaks the plain protocol, refuses what is out of range, and has a watchdog", (t) => {
  const folder = scratch(t);
  writeFileSync(join(folder, "host.cpp"), host);
  const flags = ["-Wall", "-Wextra", "-Werror", "-I", join(root, "www/views/device")];
  execFileSync("c++", [...flags, "-o", "host", "host.cpp"], { cwd: folder });
  // Each command, then the answer and the pin's duty from 0 to 255.
  const talk = [
    ["HELLO", "GEODPC 1 drive / level|0"],
    ["SET 100", "TRIPPED|0"],
    ["OFF", "OK|0"],
    ["SET 100", "OK|255"],
    ["SET 101", "RANGE|255"],
    ["SET nan", "RANGE|255"],
    ["SET 2#0", "ERROR|255"],
    [`SET 0.${"0".repeat(200)}`, "ERROR|255"],
    ["+2900", "|255"],
    ["GET", "33.3333|255"],
    ["+2900", "|255"],
    ["noise", "ERROR|255"],
    ["+200", "|0"],
    ["GET", "TRIPPED|0"],
    ["SET 20", "TRIPPED|0"],
    ["OFF", "OK|0"],
    ["+9000", "|0"],
    ["SET 20", "OK|51"],
    ["OFF", "OK|0"],
  ];
  const input = talk.map(([command]) => `${command}\n`).join("");
  const answers = execFileSync(join(folder, "host"), { input, encoding: "utf8" }).trim().split(/\r?\n/);
  assert.deepEqual(
    answers,
    talk.map(([, answer]) => answer),
  );
});
