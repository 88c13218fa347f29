// Warns of what a replay does not provide.
import { afterCall, afterNew, together } from '../patching.ts';
import type { Source } from '../recording.ts';

export const warnOfUnsupported: Source = ({ report }) => {
  const warnOf = (what: string) => (): void =>
    report({ warning: `The page used ${what}, which a replay does not provide.` });
  return together(
    afterCall(globalThis.ServiceWorkerContainer?.prototype, 'register', () =>
      report({ warning: 'The page used a service worker. Requests go past it in a replay.' }),
    ),
    afterNew('SharedWorker', warnOf('a shared worker')),
    afterNew('RTCPeerConnection', warnOf('WebRTC')),
    afterNew('WebTransport', warnOf('WebTransport')),
  );
};
