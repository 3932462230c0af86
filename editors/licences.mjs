// The licences of the libraries that a release file carries, which ask to be passed on with each copy.
//
//   node editors/licences.mjs [CRATE@TARGET | NPM_PROJECT]…   prints those of what they are built from
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import * as process from "node:process";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, version: string, license?: string, authors?: string[], folder: string }} Library */

const PREFACE = `lh is built with these libraries. Cargo or npm fetches the source of each by its name and version.
The server also holds Rust's standard library, by The Rust Project Developers, under the MIT licence.
`;

// The installer runs this on any Node.js 20, and `import.meta.filename` came with 20.11.
const script = fileURLToPath(import.meta.url);
const root = path.join(path.dirname(script), "..");

/** @param {string[]} command */
function cargo(...command) {
  return execFileSync("cargo", [...command, "--locked"], { cwd: root, encoding: "utf8", maxBuffer: Infinity });
}

/**
 * What a crate links on one target. Macros and build scripts leave none of their own code in it.
 * @param {string} crate
 * @param {string} target
 * @returns {Library[]}
 */
export function crates(crate, target) {
  const tree = cargo("tree", "--package", crate, "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.split("\n").map((line) => line.split(/\s/, 2).join(" ")));
  /** @type {{ packages: (Library & { source: string | null, manifest_path: string })[] }} */
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", target));
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map((found) => ({ ...found, folder: path.dirname(found.manifest_path) }));
}

/**
 * @param {string} folder
 * @returns {Library}
 */
export function npmPackage(folder) {
  return { ...JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")), folder };
}

/**
 * What a project needs when it runs.
 * @param {string} project
 */
function npmPackages(project) {
  /** @type {{ packages: Record<string, { dev?: boolean }> }} */
  const { packages } = JSON.parse(fs.readFileSync(path.join(project, "package-lock.json"), "utf8"));
  const needed = Object.entries(packages).filter(([folder, { dev }]) => folder && !dev);
  return needed.map(([folder]) => npmPackage(path.join(project, folder)));
}

/**
 * Where a library offers a choice, lh takes the MIT licence, which is its own and the shortest.
 * @param {Library} library
 */
function texts({ folder, license = "", authors = [] }) {
  const files = fs.readdirSync(folder, { withFileTypes: true }).flatMap((file) => (file.isFile() ? [file.name] : []));
  const all = files.filter((name) => /^(licen[cs]e|copying|copyright|notice)/i.test(name));
  const mit = license.includes(" AND ") ? undefined : all.find((name) => /MIT(\.\w+)?$/i.test(name));
  const found = (mit ? [mit] : all).map((name) => fs.readFileSync(path.join(folder, name), "utf8").replaceAll("\r", "").trim());
  return found.length > 0 ? found : [`The package has no licence file.${authors.map((it) => `\nIt is by ${it}.`).join("")}`];
}

/**
 * Each text stands once, under the libraries that have it.
 * @param {Library[]} libraries
 */
export function licences(libraries) {
  /** @type {Map<string, { text: string, names: Set<string> }>} By their words, since only the layout often differs. */
  const groups = new Map();
  for (const library of libraries) {
    for (const text of texts(library)) {
      const words = text.replace(/\s+/g, " ");
      const group = groups.get(words) ?? { text, names: new Set() };
      group.names.add(`${library.name} ${library.version} (${library.license ?? "see below"})`);
      groups.set(words, group);
    }
  }
  const rule = "=".repeat(80);
  // Texts of about one length are mostly of one licence, and compress better side by side.
  const sorted = [...groups.values()].sort((a, b) => a.text.length - b.text.length);
  const sections = sorted.map(({ text, names }) => `${[rule, ...names, rule].join("\n")}\n\n${text}\n`);
  return [PREFACE, ...sections].join("\n");
}

if (fs.realpathSync(process.argv[1] ?? ".") === script) {
  const libraries = process.argv.slice(2).flatMap((argument) => {
    const [name = "", target] = argument.split("@");
    return target ? crates(name, target) : npmPackages(path.join(root, name));
  });
  process.stdout.write(licences(libraries));
}
