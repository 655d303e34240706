import type { SheetKind } from '@fss-stack/core';
import type { Formulation } from './formulation.js';
import { grid } from './grid.js';
import { patch } from './patch.js';

export const FORMULATIONS: Readonly<Record<SheetKind, Formulation>> = { patch, grid };
