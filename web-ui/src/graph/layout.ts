// An arc diagram: the steps stand in a row, and arcs that span equally many share a height. Such arcs have their middles
// a whole column apart, so labels no wider than a column never overlap.
import type { Dependence } from '../api/types';

export const NODE = { width: 176, height: 76 };
export const LABEL = { width: 170, height: 24 };
const COLUMN = NODE.width + 28;
const FIRST_RISE = 44;
const RISE = 32;
const CORNER = 18;
const MARGIN = 2;
export const ARROW = 7;

export interface Arc {
  dependence: Dependence;
  line: string;
  arrow: string;
  /** The middle of its label. */
  x: number;
  y: number;
}

export function layOut(stepCount: number, dependences: Dependence[]) {
  const spanOf = ({ step, on }: Dependence) => step - on;
  // Short arcs lie lowest. One that goes backwards gets a height of its own.
  const spans = [...new Set(dependences.map(spanOf))].sort(
    (one, other) => Math.abs(one) - Math.abs(other) || other - one,
  );
  const nodeTop = LABEL.height / 2 + FIRST_RISE + RISE * (spans.length - 1);
  const leftOf = (number: number) => MARGIN + (number - 1) * COLUMN;

  const arcs = dependences.map((dependence): Arc => {
    const level = spans.indexOf(spanOf(dependence));
    const way = Math.sign(spanOf(dependence));
    // Higher arcs start nearer the middle of a step, and so enclose the lower ones without crossing them.
    const aside = (NODE.width * 0.1 + 4 * Math.min(spans.length, 8)) * (1 - level / spans.length) * way;
    const from = leftOf(dependence.on) + NODE.width / 2 + aside;
    const to = leftOf(dependence.step) + NODE.width / 2 - aside;
    const y = nodeTop - FIRST_RISE - RISE * level;
    const turn = CORNER * way;
    return {
      dependence,
      line: `M${from} ${nodeTop}V${y + CORNER}q0 ${-CORNER} ${turn} ${-CORNER}H${to - turn}q${turn} 0 ${turn} ${CORNER}V${nodeTop - ARROW}`,
      arrow: `M${to} ${nodeTop}l${-ARROW * 0.6} ${-ARROW}h${ARROW * 1.2}z`,
      x: (from + to) / 2,
      y,
    };
  });
  return {
    arcs,
    nodeTop,
    leftOf,
    width: leftOf(stepCount) + NODE.width + MARGIN,
    height: nodeTop + NODE.height + MARGIN,
  };
}
