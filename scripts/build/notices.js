import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readManifest } from './workspace.js';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;

function notice(folder) {
  const { name, version, license, author } = readManifest(folder);
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  if (texts.length === 0) {
    if (!license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
    texts.push(
      `The package has no licence file. Its author: ${author?.name ?? author ?? 'unnamed'}.`,
    );
  }
  return [`## ${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** Writes the licence notices of the packages to which the bundled files belong, if any. */
export function writeNotices(outdir, files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  if (folders.size === 0) return;
  const sections = ['# Licences of bundled packages', ...[...folders].map(notice).sort()];
  writeFileSync(join(outdir, 'licenses.md'), `${sections.join('\n\n')}\n`);
}
