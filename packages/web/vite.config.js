import { resolve } from 'node:path';
import { defineConfig } from 'vite';
import { writeNotices } from '../../scripts/build/notices.js';

/** The browser itself holds the page to its own folder. CodeMirror needs inline styles and icons. */
const POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

/** Vite's own list of licences leaves out fonts, and what only the worker uses. */
const bundled = [];
const listSources = () => ({
  name: 'list-sources',
  generateBundle(_, bundle) {
    for (const { moduleIds = [], originalFileNames = [] } of Object.values(bundle)) {
      const files = [...moduleIds, ...originalFileNames].filter((id) => !id.startsWith('\0'));
      bundled.push(...files.map((file) => resolve(this.environment.config.root, file)));
    }
  },
});

export default defineConfig({
  // Relative addresses let the page work in any folder of any static host.
  base: './',
  worker: { format: 'es', plugins: () => [listSources()] },
  build: {
    target: 'es2022',
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
  },
  plugins: [
    { ...listSources(), writeBundle: ({ dir }) => writeNotices(dir, bundled) },
    {
      name: 'content-security-policy',
      apply: 'build',
      transformIndexHtml: () => [
        { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: POLICY } },
      ],
    },
  ],
});
