/** Draws boxes and arrows as SVG. */
import type { VNode } from 'preact';
import { cut } from '../../model/text.js';

export interface Point {
  x: number;
  y: number;
}

export interface GraphNode extends Point {
  label: string;
  note?: string;
  href?: string;
  tone?: 'own' | 'good' | 'warn' | 'bad';
}

export interface GraphEdge {
  from: Point;
  to: Point;
  /** There is an arrow back too. */
  mutual?: boolean;
  dashed?: boolean;
}

type Routing = 'straight' | 'curved' | 'branched';

export const BOX = { width: 188, height: 54 };
const MARGIN = 8;
const TRUNK_INSET = 24;
const LONGEST_LABEL = 23;

function shorten(text: string, limit: number): string {
  return cut(text, limit) === text ? text : `${cut(text, limit - 1)}…`;
}

/** Where the line from the middle of a box to a point leaves the box. */
function borderOf(box: Point, towards: Point): Point {
  const [dx, dy] = [towards.x - box.x, towards.y - box.y];
  const share = Math.min((BOX.width / 2 + 4) / Math.abs(dx), (BOX.height / 2 + 4) / Math.abs(dy), 1);
  return { x: Math.round(box.x + dx * share), y: Math.round(box.y + dy * share) };
}

/** From the left box's near edge, along a trunk, and into the side of the indented one; or the other way. */
function branchOf({ from, to }: GraphEdge): string {
  const [root, leaf] = from.x < to.x ? [from, to] : [to, from];
  const trunk = root.x - BOX.width / 2 + TRUNK_INSET;
  const points = [
    [trunk, borderOf(root, { x: root.x, y: leaf.y }).y],
    [trunk, leaf.y],
    [borderOf(leaf, { x: root.x - BOX.width, y: leaf.y }).x, leaf.y],
  ];
  return `M${(root === from ? points : points.reverse()).map((point) => point.join(' ')).join('L')}`;
}

/** Boxes in different columns are joined side to side by a curve, which keeps clear of the others in a column. */
function pathOf(edge: GraphEdge, routing: Routing): string {
  if (routing === 'branched') return branchOf(edge);
  const [{ from, to }, curved] = [edge, routing === 'curved'];
  const start = borderOf(from, curved ? { x: to.x, y: from.y } : to);
  const end = borderOf(to, curved ? { x: from.x, y: to.y } : from);
  const middle = (start.x + end.x) / 2;
  return `M${start.x} ${start.y}${curved ? `C${middle} ${start.y} ${middle} ${end.y} ` : 'L'}${end.x} ${end.y}`;
}

function Box({ x, y, label, note, href, tone }: GraphNode): VNode {
  const box = (
    <g class={`node ${tone ?? ''}`} transform={`translate(${x} ${y})`}>
      <title>{note ? `${label}: ${note}` : label}</title>
      <rect x={-BOX.width / 2} y={-BOX.height / 2} {...BOX} rx="10" />
      <text y={note ? -3 : 5}>{shorten(label, LONGEST_LABEL)}</text>
      {note && (
        <text class="note" y="15">
          {shorten(note, LONGEST_LABEL + 6)}
        </text>
      )}
    </g>
  );
  return href ? <a href={href}>{box}</a> : box;
}

interface GraphProps {
  label: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
  routing?: Routing;
}

export function Graph({ label, nodes, edges, routing = 'straight' }: GraphProps): VNode {
  const [xs, ys] = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - BOX.width / 2 - MARGIN, Math.min(...ys) - BOX.height / 2 - MARGIN];
  const width = Math.max(...xs) + BOX.width / 2 + MARGIN - left;
  const height = Math.max(...ys) + BOX.height / 2 + MARGIN - top;
  const arrow = `url(#arrow-${routing})`;
  return (
    <div class={`graph ${routing}`} role="group" aria-label={label} tabIndex={0}>
      <svg viewBox={`${left} ${top} ${width} ${height}`} width={width} height={height}>
        <marker
          id={`arrow-${routing}`}
          viewBox="0 0 8 8"
          refX="7"
          refY="4"
          markerWidth="6"
          markerHeight="6"
          orient="auto-start-reverse"
        >
          <path d="M0 0L8 4L0 8z" />
        </marker>
        {edges.map((edge) => (
          <path
            class={edge.dashed ? 'edge dashed' : 'edge'}
            d={pathOf(edge, routing)}
            marker-end={arrow}
            marker-start={edge.mutual ? arrow : undefined}
          />
        ))}
        {nodes.map((node) => (
          <Box {...node} />
        ))}
      </svg>
    </div>
  );
}
