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

export const BOX = { width: 188, height: 54 };
const MARGIN = 8;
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

/** Boxes in different columns are joined side to side by a curve, which keeps clear of the others in a column. */
function pathOf({ from, to }: GraphEdge, curved: boolean): string {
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
  curved?: boolean;
}

export function Graph({ label, nodes, edges, curved = false }: GraphProps): VNode {
  const [xs, ys] = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - BOX.width / 2 - MARGIN, Math.min(...ys) - BOX.height / 2 - MARGIN];
  const width = Math.max(...xs) + BOX.width / 2 + MARGIN - left;
  const height = Math.max(...ys) + BOX.height / 2 + MARGIN - top;
  return (
    <div class="graph" role="group" aria-label={label} tabIndex={0}>
      <svg viewBox={`${left} ${top} ${width} ${height}`} width={width} height={height}>
        <marker
          id="arrow"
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
            d={pathOf(edge, curved)}
            marker-end="url(#arrow)"
            marker-start={edge.mutual ? 'url(#arrow)' : undefined}
          />
        ))}
        {nodes.map((node) => (
          <Box {...node} />
        ))}
      </svg>
    </div>
  );
}
