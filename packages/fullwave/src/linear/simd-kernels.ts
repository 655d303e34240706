import { pollInterrupt } from '@fss-stack/core';
import type { Kernels, Workspace } from './kernels.js';
import { SIMD_MODULE_BASE64 } from './simd-module.generated.js';

/** The exports of assembly/index.ts. */
interface KernelExports {
  readonly WORKSPACE_START: { readonly value: number };
  solve(...args: number[]): number;
  subtractProduct(...args: number[]): void;
}

// TypeScript declares this global only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { readonly buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: KernelExports };
};

const PAGE_BYTES = 65536;
/** Room for the kernels' own packed copies, which lie before the workspace. */
const RESERVED_PAGES = 8;
/** WebAssembly memory never shrinks, so a system of more numbers gets an instance of its own. */
const KEPT_LENGTH = 2 ** 23;

let compiled: object | undefined;
let kept: Workspace | undefined;
let isUnavailable = false;

function instantiate(length: number): Workspace {
  compiled ??= new WebAssembly.Module(
    Uint8Array.from(atob(SIMD_MODULE_BASE64), (character) => character.charCodeAt(0)),
  );
  // Growing would detach a buffer, after which V8 compiles all code on typed arrays again, with checks.
  const memory = new WebAssembly.Memory({
    initial: RESERVED_PAGES + Math.ceil((8 * length) / PAGE_BYTES),
  });
  const { WORKSPACE_START, solve, subtractProduct } = new WebAssembly.Instance(compiled, {
    env: { memory },
    product: { pollInterrupt },
  }).exports;
  const start = WORKSPACE_START.value;
  const kernels: Kernels = {
    solve: (parts, system, size, rightColumns) =>
      solve(parts, system.at, system.stride, size, rightColumns) === 1,
    subtractProduct: (parts, target, left, right, shape) =>
      subtractProduct(
        parts,
        target.at,
        target.stride,
        left.at,
        left.stride,
        shape.transposed ? 1 : 0,
        right.at,
        right.stride,
        shape.rows,
        shape.inner,
        shape.columns,
      ),
  };
  return { memory: new Float64Array(memory.buffer, start, length), kernels };
}

/**
 * A workspace of at least `length` numbers with the WebAssembly SIMD kernels, good until the next
 * call. There is none where SIMD is missing, a content security policy forbids compiling, or a cap
 * on address space leaves no room for WebAssembly's guard pages.
 */
export function simdWorkspace(length: number): Workspace | undefined {
  if (isUnavailable) return undefined;
  if (kept && length <= KEPT_LENGTH) {
    kept.memory.fill(0, 0, length);
    return kept;
  }
  try {
    // Pages that are never touched cost nothing, so the kept instance starts at its full size.
    return length <= KEPT_LENGTH ? (kept = instantiate(KEPT_LENGTH)) : instantiate(length);
  } catch {
    isUnavailable = length <= KEPT_LENGTH;
    return undefined;
  }
}
