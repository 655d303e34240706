// Builds the package when it is packed, or installed from git. pnpm runs `prepare` after every
// install, where no build is wanted, so it builds at `prepack`. npm runs only `prepare` for a git
// URL, and knows nothing of the workspace, which must first be installed with pnpm.
import { execSync } from 'node:child_process';
import { basename } from 'node:path';
import { ROOT, readManifest } from './build/workspace.js';

// The user agent would say npm under `npx pnpm` too.
const isNpm = basename(process.env.npm_execpath ?? '').startsWith('npm');

if (process.env.npm_lifecycle_event === (isNpm ? 'prepare' : 'prepack')) {
  const options = {
    cwd: ROOT,
    // Standard output belongs to the packer, which prints the tarball's name there.
    stdio: ['ignore', 2, 2],
    env: { ...process.env, CI: 'true', npm_config_global: 'false', npm_config_dry_run: 'false' },
  };
  const { packageManager } = readManifest(ROOT);
  if (isNpm) {
    execSync(
      `npx -y ${packageManager} install --frozen-lockfile --ignore-scripts --prod=false`,
      options,
    );
  }
  execSync('node scripts/build.js', options);
}
