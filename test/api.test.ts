import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('the public API is the one recorded in api/', () => {
  const check = spawnSync(process.execPath, ['scripts/record-api.js', '--check']);
  expect(check.status, String(check.stderr)).toBe(0);
});
