/** One level of a taxonomy as people browse it, without the steps that offer no real choice. */
import { browseTaxonomy, type Level, type TaxonomyValue } from '../inquiry/taxonomies.js';
import type { Registry } from '../context/registry.js';

const MOST_CHILDREN = 300;
const MOST_SKIPPED = 3;

/** A lone root, such as World, is opened; so are children that repeat their parent's name, as 31 to 33 do in NAICS. */
export async function levelBeneath(
  registry: Registry,
  tModelKey: string,
  parent: TaxonomyValue | undefined,
  after?: string,
): Promise<Level> {
  const browse = (value?: string, from?: string): Promise<Level> =>
    browseTaxonomy(registry, tModelKey, { parent: value, after: from, maxRows: MOST_CHILDREN });
  const level = await browse(parent?.value, after);
  const skippable = ({ description, hasChildren }: TaxonomyValue): boolean =>
    hasChildren && (parent ? description !== '' && description === parent.description : level.values.length === 1);
  if (after || level.values.length > MOST_SKIPPED || !level.values.every(skippable)) return level;
  const below = await Promise.all(level.values.map(({ value }) => browse(value)));
  if (below.some(({ next }) => next)) return level;
  // A root stays in the list, since nothing above it leads to what is published under it.
  return { values: [...(parent ? [] : level.values), ...below.flatMap(({ values }) => values)] };
}
