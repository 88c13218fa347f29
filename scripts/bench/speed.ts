// `reduce` beside the peer, one right after the other for each case.
import { corpus } from '../recording/corpus.ts';
import { reduceAsPeer } from './peer.ts';
import { geometricMean, printHead, printRow, times } from './table.ts';
import { reduce } from './traces.ts';

export async function benchSpeed(names: string[]): Promise<void> {
  printHead('Case', 'Shortest', 'Steps', 'Replays', 'Seconds', 'Peer: steps', 'Replays', 'Seconds', 'Faster');
  const rows: number[][] = [];
  const stages = new Map<string, number>();
  const browser = await corpus.launch();
  for (const bug of await corpus.loadCases(names)) {
    const [own, peer] = [await reduce(bug), await reduceAsPeer(browser, bug)];
    const [shortest, ratio] = [corpus.countSteps(bug.shortest), peer.seconds / own.seconds];
    rows.push([own.replays, own.seconds, peer.replays, peer.seconds, ratio]);
    for (const { name, seconds } of own.stages) stages.set(name, (stages.get(name) ?? 0) + seconds / own.seconds);
    const steps = `${own.steps.before} → ${own.steps.after}`;
    printRow(
      bug.name,
      shortest,
      steps,
      own.replays,
      own.seconds.toFixed(1),
      peer.steps,
      peer.replays,
      peer.seconds.toFixed(0),
      times(ratio),
    );
    if (own.steps.after > shortest) process.exitCode = 1;
  }
  await browser.close();
  const mean = (column: number): string => geometricMean(rows.map((row) => row[column] ?? 1)).toFixed(1);
  printRow('Geometric mean', '', '', mean(0), mean(1), '', mean(2), mean(3), `${mean(4)}×`);
  const shares = [...stages].map(([name, share]) => `${name} ${((100 * share) / rows.length).toFixed(0)}%`);
  console.log(`\nMean share of the time: ${shares.join(', ')}.`);
}
