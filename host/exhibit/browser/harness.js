// Starts the program on a free loopback port, and drives Chromium as a visitor would.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const PIN = "582047";
export const RESIDENT = 'deck = "resident"\n';
/** The headlines of the first question. */
export const [YES, NO] = ["Spoons for everyone!", "Each to their own plate"];
export const SCREENS = {
  wall: { width: 1920, height: 1080 },
  pi: { width: 800, height: 480 },
  phone: { width: 390, height: 844 },
};

export function launch() {
  const found = () => execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? found(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/** The binary, in a folder of its own that has these files. `t.after` is given what must be undone. */
function start(t, args, files = {}, env = {}) {
  const folder = mkdtempSync(join(tmpdir(), "croupier-"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const child = spawn(process.env.CROUPIER ?? "croupier", args, {
    cwd: folder,
    env: { ...process.env, CROUPIER_PIN: PIN, ...env },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  const stop = () => (child.kill(), ended);
  t.after(async () => {
    await stop();
    rmSync(folder, { recursive: true });
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function hears(pattern) {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const match = line.value.match(pattern);
      if (match) return match[0];
    }
    throw new Error(`croupier ${args[0]} ended without saying ${pattern}`);
  }

  return { folder, stop, hears, type: (line) => child.stdin.write(`${line}\n`) };
}

export async function serve(t, { speed = 20, settings = RESIDENT, port = 0, machine, env } = {}) {
  const machinery = machine ? ["--machine", machine.file] : ["--speed", speed];
  const { hears, stop } = start(
    t,
    ["serve", "--listen", `127.0.0.1:${port}`, "--settings", "exhibit.toml", ...machinery],
    { "exhibit.toml": settings },
    env,
  );
  const url = await hears(/http:\S+/);
  return { url, port: Number(new URL(url).port), stop };
}

/** A simulated Pico, for `serve` to take as a real machine. */
export async function simulate(t) {
  const { folder, hears, type } = start(t, ["simulate", "--fast", "--machine", "machine.toml"]);
  async function cardsInside() {
    type("peek");
    return (await hears(/(?<=Pockets \[)[^\]]*/)).replaceAll(".", "").length;
  }
  await cardsInside();
  return { file: join(folder, "machine.toml"), type, cardsInside };
}

/** A stand's computer, made of stand-ins for its programs. It has no clock. */
export function computer(t) {
  const root = mkdtempSync(join(tmpdir(), "croupier-root-"));
  t.after(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, "usr/bin"), { recursive: true });
  for (const name of ["journalctl", "systemctl", "timedatectl"]) {
    const script = `#!/bin/sh\necho "${name} $*" >>"${root}/calls"\necho "<b>a line of ${name}</b>"`;
    writeFileSync(join(root, "usr/bin", name), script, { mode: 0o755 });
  }
  writeFileSync(join(root, "calls"), "");
  return { env: { CROUPIER_STAND: root }, calls: () => readFileSync(join(root, "calls"), "utf8") };
}

/** A cable to the server that can go dead without either end being told. */
export async function cable(t, port) {
  const sockets = new Set();
  let dead = false;
  const relay = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on("data", (bytes) => dead || to.write(bytes));
      from.on("error", () => {}).on("close", () => to.destroy());
    }
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const drop = () => sockets.forEach((socket) => socket.destroy());
  t.after(() => (drop(), relay.close()));
  return {
    url: `http://127.0.0.1:${relay.address().port}/`,
    cut: () => (dead = true),
    mend: () => (drop(), (dead = false)),
  };
}

/** A screen of its own. An error in its console, or a request to anywhere else, fails the test. */
export async function open(t, browser, url, { prepare, ...options } = {}) {
  // Animations cost much of the processor, and only one test is about them.
  const usual = { viewport: SCREENS.pi, hasTouch: true, reducedMotion: "reduce" };
  const context = await browser.newContext({ ...usual, ...options });
  const page = await context.newPage();
  const slips = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => slips.push(error.stack));
  page.on("console", (message) => {
    const network = message.text().startsWith("Failed to load resource");
    if (message.type() === "error" && !network) slips.push(message.text());
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) slips.push(request.url());
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(slips, []);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).tap();
export const go = (page, name) => page.getByRole("link", { name, exact: true }).first().tap();
export const sees = (page, text) => page.getByText(text).first().waitFor();

/** Gives a page a clock that `wait` can move on. */
export const withClock = { prepare: (page) => page.clock.install() };

/** Lets time pass for a page that was opened `withClock`, a few seconds at a time. */
export async function wait(page, seconds) {
  for (let left = seconds; left > 0; left -= 5)
    await page.clock.fastForward(1000 * Math.min(5, left));
}

/**
 * Taps, and taps the same spot again as soon as the page has changed. It is done within the page,
 * so that the second tap is not late on a busy computer.
 */
export async function doubleTap(target) {
  await target.tap({ trial: true });
  await target.evaluate(async (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const tap = () => document.elementFromPoint(x + width / 2, y + height / 2)?.click();
    const gone = new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!element.isConnected) resolve(observer.disconnect());
      });
      observer.observe(document.body, { childList: true, subtree: true });
    });
    element.click();
    await gone;
    tap();
  });
}

/** Notes what matches `selector` from now on, however briefly: polling would miss some. */
export async function note(page, selector) {
  const noted = await page.evaluateHandle((selector) => {
    const words = new Set();
    const look = () => {
      for (const found of document.querySelectorAll(selector)) {
        words.add(found.ariaLabel ?? found.textContent);
      }
    };
    new MutationObserver(look).observe(document.body, { childList: true, subtree: true });
    return words;
  }, selector);
  return () => noted.evaluate((words) => [...words].join("\n"));
}

/** From the attract loop to the last page before a game. */
export async function choose(page, players = 2, protocol = "Five cards", question = 0) {
  await press(page, "Touch to begin");
  await page.locator(".question").nth(question).tap();
  await page.getByRole("radio", { name: String(players), exact: true }).check();
  await page.getByRole("radio", { name: protocol }).check();
  await press(page, "Next");
}

/** From the attract loop to the start of a game. */
export async function begin(page, ...choices) {
  await choose(page, ...choices);
  await press(page, "Begin");
}

export async function pick(page, answers) {
  for (const answer of answers) {
    await press(page, "Nobody is looking");
    await press(page, answer);
  }
}

/** From the attract loop to the last player's pick. */
export async function play(page, answers, protocol = "Five cards") {
  await begin(page, answers.length, protocol);
  await pick(page, answers);
}

/** Has the simulated hands do something at the hatch, and waits for the next screen. */
export async function obey(page, machine, deed) {
  const asking = await page.waitForSelector(".hatch");
  machine.type(deed);
  await page.waitForFunction((screen) => !screen.isConnected, asking);
}

/** Puts in the public cards that the screen pictures, and takes cards out, until it shows `goal`. */
export async function help(page, machine, goal) {
  const pattern = goal instanceof RegExp ? goal.source : goal;
  for (;;) {
    const next = await page.waitForFunction((pattern) => {
      if (new RegExp(pattern).test(document.querySelector("main").innerText)) return "none";
      if (document.querySelector(".doorway.out")) return "unload";
      const cassettes = document.querySelectorAll(".cassette");
      if (cassettes.length !== 1) return null;
      const cards = [...cassettes[0].children].map((card) => card.ariaLabel[0]);
      return `load ${cards.join("")}`;
    }, pattern);
    const deed = await next.jsonValue();
    if (deed === "none") return;
    await obey(page, machine, deed);
  }
}

export async function signIn(page, pin = PIN) {
  for (const digit of pin) await press(page, digit);
  await page.locator(".keys .primary").tap();
}

/** What axe-core finds, of any gravity. */
export async function findings(page) {
  if (!(await page.evaluate(() => "axe" in globalThis))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
  return violations.map(({ id, impact, nodes }) => `${impact} ${id}: ${nodes[0].html}`);
}
