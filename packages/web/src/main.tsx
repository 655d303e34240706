import { render } from 'preact';
import 'uplot/dist/uPlot.min.css';
import { acceptDrops, openFirstDesign } from './files/open.js';
import { followOverlays } from './files/overlays.js';
import { stopJobOnLeaving } from './run/job.js';
import { App } from './shell/app.js';
import { listenForShortcuts } from './shell/shortcuts.js';
import { followDesign } from './state/results.js';
import { applyTheme } from './state/theme.js';
import './styles/index.css';

applyTheme();
// A canvas does not redraw by itself when its font arrives.
const font = document.fonts.load('11px "Inter Variable"', 'fθ').catch(() => undefined);
await openFirstDesign();
followDesign();
followOverlays();
stopJobOnLeaving();
acceptDrops();
listenForShortcuts();
await font;
render(<App />, document.getElementById('app') ?? document.body);
