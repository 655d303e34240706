/** `import text from './file?raw'` gives the text of a file, in Vite, vitest and our build. */
declare module '*?raw' {
  const text: string;
  export default text;
}
