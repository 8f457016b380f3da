#!/usr/bin/env node
/* eslint-disable */
// Prints the WCAG 2 contrast ratio of each pair of colours.

const USAGE = `Usage: node contrast.cjs FOREGROUND BACKGROUND [FOREGROUND BACKGROUND ...]

Colours are opaque hex values of 3 or 6 digits, such as 767676 or "#fff".
Prints JSON: each pair's ratio, and whether it reaches 3, 4.5 and 7.
Exits with 2 if the arguments are wrong.`;

/** @param {string} cause @returns {never} */
function refuse(cause) {
  console.error(`error: ${cause}\n\n${USAGE}`);
  process.exit(2);
}

/** @param {string} colour */
function luminance(colour) {
  const digits = /^#?([0-9a-f]{3}|[0-9a-f]{6})$/i.exec(colour)?.[1];
  if (!digits) refuse(`"${colour}" is not an opaque hex colour`);
  const full = digits.length === 3 ? digits.replace(/./g, '$&$&') : digits;
  return [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
    const value = Number.parseInt(full.slice(index * 2, index * 2 + 2), 16) / 255;
    return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  }, 0);
}

/** @param {string} foreground @param {string} background */
function measure(foreground, background) {
  const both = [luminance(foreground), luminance(background)];
  const exact = (Math.max(...both) + 0.05) / (Math.min(...both) + 0.05);
  // Rounded down, because 4.499 does not meet 4.5.
  const ratio = Math.floor(exact * 100) / 100;
  return { foreground, background, ratio, reaches: { 3: exact >= 3, 4.5: exact >= 4.5, 7: exact >= 7 } };
}

const colours = process.argv.slice(2);
if (colours.includes('--help') || colours.includes('-h')) {
  console.log(USAGE);
} else {
  if (colours.length === 0 || colours.length % 2) {
    refuse(`colours come in pairs, and there are ${colours.length}. In a shell, quote a # or leave it off.`);
  }
  const pairs = [];
  for (let at = 0; at < colours.length; at += 2) pairs.push(measure(colours[at], colours[at + 1]));
  console.log(JSON.stringify(pairs, null, 2));
}
