import type { BandMargin } from '@fss-stack/optimizer';
import { Check, X } from 'lucide-preact';
import type { JSX } from 'preact';
import { fixed, signed, spell } from '../state/numbers.js';
import { judgement, outdated } from '../state/results.js';

/** Met or missed, by shape and by word as well as by colour. */
function Mark({ met }: { met: boolean }): JSX.Element {
  const Icon = met ? Check : X;
  return <Icon size={14} strokeWidth={3} aria-hidden="true" />;
}

export function Margin({ band }: { band: BandMargin | undefined }): JSX.Element {
  if (!band || outdated.value) return <span class="margin unknown quiet">–</span>;
  const { frequencyHz, thetaDeg, polarization, value } = band.worst;
  const where = `${spell(frequencyHz, 'frequency')}, θ = ${thetaDeg}°, ${polarization}`;
  return (
    <span
      class={`margin ${band.met ? 'met' : 'missed'}`}
      title={`Worst at ${where}: ${fixed(value, 2)} ${band.unit}`}
    >
      {signed(band.margin, band.unit)}
      <Mark met={band.met} />
      <span class="unseen">{band.met ? 'met' : 'missed'}</span>
    </span>
  );
}

export function Verdict(): JSX.Element | null {
  const verdict = judgement.value;
  if (!verdict || verdict.bands.length === 0 || outdated.value) return null;
  const { met, marginDb, model } = verdict;
  const exact = model === 'fullwave';
  return (
    <span class="verdict" data-testid="verdict">
      <span class="quiet">{exact ? model : `${model}, unverified`}</span>
      <strong class={`${met ? 'met' : 'missed'} ${exact ? '' : 'unverified'}`}>
        <Mark met={met} />
        {met ? 'Mask met' : 'Mask missed'}
        {marginDb !== undefined && <span>{signed(marginDb, 'dB')}</span>}
      </strong>
    </span>
  );
}
