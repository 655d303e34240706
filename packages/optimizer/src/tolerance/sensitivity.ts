import type { Steps } from '../tasks/steps.js';
import type { Task, TaskContext } from '../tasks/task.js';
import { asBuilt } from './parts.js';
import type { Sensitivity } from './result.js';
import { marginUnit, workshopFor, type Subject } from './workshop.js';

/** Moves each part alone to ±3σ, and ranks the parts by the margin that this loses. */
export function* sensitivityTask(task: Task & Subject, context: TaskContext): Steps<Sensitivity[]> {
  const workshop = workshopFor(task, context);
  const { stack, parts, design } = workshop;
  const { unit } = marginUnit(design.mask);
  const nominal = workshop.least(workshop.quickMargins(stack));
  const ranked: Sensitivity[] = [];
  for (const part of parts) {
    const { layer, kind, sigma } = part;
    const margins = [-3, 3].map((deviate) =>
      workshop.least(workshop.quickMargins(asBuilt(stack, [part], [deviate]))),
    );
    const marginCost = Math.max(0, nominal - Math.min(...margins));
    const label = `${kind} of layer ${layer + 1} (${stack.layers[layer].kind})`;
    ranked.push({ layer, kind, label, spread: 3 * sigma, marginCost, unit });
    // A ranking of only some parts would mislead.
    if (yield) return [];
  }
  // Mirror images cost the same but for rounding, and keep the order of the layers.
  return ranked.sort((a, b) => Math.round(1e6 * b.marginCost) - Math.round(1e6 * a.marginCost));
}
