// Recorded on one kind of machine and replayed on another.
import fs from 'node:fs';
import path from 'node:path';
import { stockLaunchOptions } from '../harness/browsers.mjs';
import { click } from '../harness/gestures.mjs';
import { scratchFolder } from '../harness/scratch.mjs';

// Chromium ignores LANGUAGE unless its translations are installed, so a launcher sets the preferred language.
// Number formats may then stay English: `navigator.language` and `Intl` are separate settings, and both must replay.
const { executablePath } = stockLaunchOptions();
const germanChrome = path.join(scratchFolder('launcher'), path.basename(executablePath));
fs.writeFileSync(germanChrome, `#!/bin/sh\nexec "${executablePath}" "$@" --accept-lang=de-DE\n`, { mode: 0o755 });

export default {
  html: '<button>Show</button>',
  script: () => {
    $('button').onclick = () => {
      const noon = new Date('2024-01-15T12:00:00Z');
      note(noon.getTimezoneOffset(), noon.getHours(), noon.getMinutes());
      note(navigator.language);
      note((1234.5).toLocaleString());
    };
  },
  record: { flags: ['--chrome', germanChrome], env: { TZ: 'Asia/Kolkata', LANGUAGE: 'de_DE' } },
  replay: { env: { TZ: 'America/Lima', LANGUAGE: 'en_US' } },
  act: (page) => click(page, 'Show'),
  expected: ['-330 17 30', 'de-DE', /^1[.,]234[.,]5$/],
  exportable: false,
};
