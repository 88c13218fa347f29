// An arc diagram. The steps stand in a row, and each arc runs in the lowest lane that is free along its way. Arcs rise
// from near the middle of a step and labels lie between steps, so no line or label ever covers another label.
import type { Dependence } from '../api/types';

export const NODE = { width: 188, height: 76 };
export const LABEL = { width: 164, height: 24 };
const COLUMN = NODE.width + 32;
/** The part of a step's top edge where arcs begin and end. */
const PORTS_WIDTH = COLUMN - LABEL.width;
const FIRST_RISE = 40;
const RISE = 32;
const CORNER = 14;
const ARROW = 7;
const MARGIN = 2;

type Route = { dependence: Dependence; first: number; last: number; lane: number };

export function layOut(stepCount: number, dependences: Dependence[]) {
  const routes = routesOf(dependences);
  const nodeTop = LABEL.height / 2 + FIRST_RISE + RISE * Math.max(0, ...routes.map(({ lane }) => lane));
  const leftOf = (number: number) => MARGIN + (number - 1) * COLUMN;
  const middleOf = (number: number) => leftOf(number) + NODE.width / 2;

  /** Higher arcs are nearer the middle, and so enclose the lower ones without crossing them. */
  function portOf(route: Route, number: number): number {
    const byLane = (side: 'first' | 'last') =>
      routes.filter((other) => other[side] === number).sort((one, other) => one.lane - other.lane);
    const ports = [...byLane('last'), ...byLane('first').reverse()];
    return middleOf(number) + PORTS_WIDTH * ((ports.indexOf(route) + 0.5) / ports.length - 0.5);
  }

  const arcs = routes.map((route) => {
    const { dependence, lane } = route;
    const way = Math.sign(dependence.step - dependence.on);
    const [from, to] = [portOf(route, dependence.on), portOf(route, dependence.step)];
    const y = nodeTop - FIRST_RISE - RISE * lane;
    const turn = CORNER * way;
    const up = `M${from} ${nodeTop}V${y + CORNER}q0 ${-CORNER} ${turn} ${-CORNER}`;
    return {
      dependence,
      line: `${up}H${to - turn}q${turn} 0 ${turn} ${CORNER}V${nodeTop - ARROW}`,
      arrow: `M${to} ${nodeTop}l${-ARROW * 0.6} ${-ARROW}h${ARROW * 1.2}z`,
      label: { x: middleOf(dependence.step) - (way * COLUMN) / 2 - LABEL.width / 2, y: y - LABEL.height / 2 },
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

/** Short arcs choose first. An arc can point backwards: a step's timer may run after a later step. */
function routesOf(dependences: Dependence[]): Route[] {
  const spanOf = ({ step, on }: Dependence) => Math.abs(step - on);
  const routes: Route[] = [];
  for (const dependence of dependences.toSorted((one, other) => spanOf(one) - spanOf(other))) {
    const [first, last] = [Math.min(dependence.on, dependence.step), Math.max(dependence.on, dependence.step)];
    const taken = new Set(routes.filter((other) => other.first < last && first < other.last).map(({ lane }) => lane));
    let lane = 0;
    while (taken.has(lane)) lane++;
    routes.push({ dependence, first, last, lane });
  }
  return routes;
}
