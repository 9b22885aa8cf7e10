/** One publisher makes a code for an entry, and another takes the entry with it. The code is a transfer token. */
import type { VNode } from 'preact';
import type { Offer } from '../../model/custody.js';
import { UddiError } from '../../model/errors.js';
import { parseKey, uuidOf } from '../../model/keys.js';
import {
  discardTransferToken,
  getOffer,
  getOpenOffers,
  getTransferToken,
  transferEntities,
} from '../../publish/transfer.js';
import { hitsOf } from '../finding.js';
import { counted, KIND, nameOf } from '../kinds.js';
import { PAGE_SIZE } from '../paging.js';
import { entityPath, PATH } from '../paths.js';
import { getStored, requireOwn } from '../stored.js';
import { Hidden, PostForm, Refusal, TextField } from '../views/fields.js';
import { Hits } from '../views/hits.js';
import { ButtonLink, Card, Columns, Copyable, Empty, Heading, Time } from '../views/parts.js';
import { attempt, done, statusOf, textOf, type Member, type Outcome, type Page } from '../visitor.js';

const TITLE = 'Hand-overs';

const GOES_ALONG = {
  business: 'Its services, its bindings and your side of its relationships go with it.',
  tModel: 'Whatever refers to it keeps working.',
};

function Withdrawal({ offer }: { offer: Offer }): VNode {
  return (
    <PostForm action={PATH.handOvers} class="actions">
      <Hidden fields={{ withdraw: uuidOf(offer.entities[0]?.key ?? '') }} />
      <button class="button">Withdraw the code</button>
      <span class="note">
        Valid until <Time iso={offer.expirationTime} />
      </span>
    </PostForm>
  );
}

/** A GET explains, and a POST shows the code. Only its hash is stored, so no later page can. */
export async function handOverPage(member: Member, kind: keyof typeof GOES_ALONG): Promise<Page> {
  const { entity, stewardship } = await getStored(member.registry, kind, member.key);
  requireOwn(member, stewardship);
  const keys = [stewardship.key];
  const result = member.form.size > 0 ? await attempt(() => getTransferToken(member, { keys })) : undefined;
  const [error, token] = result instanceof UddiError ? [result] : [undefined, result];
  const [offer] = await getOpenOffers(member, keys);
  const body = (
    <div class="card dialog">
      <h1>Hand over this {kind}</h1>
      <Refusal error={offer ? undefined : error} />
      <strong>
        <bdi>{nameOf(entity)}</bdi>
      </strong>
      <p class="lead">
        The first publisher to enter its code under <a href={PATH.handOvers}>{TITLE}</a> becomes its owner.{' '}
        {GOES_ALONG[kind]} Until then it stays yours.
      </p>
      {token && (
        <>
          <Copyable text={token.opaqueToken.toString('base64')} />
          <p class="notice warn">Send this code to the new owner alone. It is not shown again.</p>
        </>
      )}
      {offer && !token && <p class="notice warn">It has a code already. Withdraw that to make another.</p>}
      {offer ? (
        <Withdrawal offer={offer} />
      ) : (
        <PostForm class="actions">
          <button class="button primary">Make a code</button>
          <ButtonLink href={entityPath(stewardship)}>Cancel</ButtonLink>
        </PostForm>
      )}
    </div>
  );
  return { title: `Hand over ${kind}`, body, section: KIND[kind].section, status: error && statusOf(error) };
}

async function entriesOf({ registry }: Member, { entities }: Offer): Promise<VNode> {
  const more = entities.length - PAGE_SIZE;
  return (
    <>
      <Hits hits={await hitsOf(registry, entities.slice(0, PAGE_SIZE))} />
      {more > 0 && <p class="note">And {counted(more, 'more entry', 'more entries')}.</p>}
    </>
  );
}

export async function handOversPage(member: Member, error?: UddiError): Promise<Page> {
  const offers = await getOpenOffers(member);
  const given: VNode[] = [];
  for (const offer of offers.slice(0, PAGE_SIZE)) {
    given.push(await entriesOf(member, offer), <Withdrawal offer={offer} />);
  }
  const aside = (
    <Card title="Take over an entry">
      <PostForm class="stack">
        <TextField
          name="code"
          label="Code"
          value={textOf(member.form, 'code')}
          hint="From its present owner. You will see what it is for before you accept."
          input={{ required: true, autocomplete: 'off', spellcheck: false }}
        />
        <div class="actions">
          <button class="button primary">Continue</button>
        </div>
      </PostForm>
    </Card>
  );
  const body = (
    <>
      <Heading title={TITLE} trail={[['My entries', PATH.mine]]} />
      <Refusal error={error} />
      <Columns aside={aside}>
        <Card title="Waiting to be taken over">
          {offers.length === 0 && <Empty>To give a business or tModel away, choose “Hand over” on its page.</Empty>}
          {given}
          {offers.length > PAGE_SIZE && <p class="note">And {counted(offers.length - PAGE_SIZE, 'older code')}.</p>}
        </Card>
      </Columns>
    </>
  );
  return { title: TITLE, section: 'mine', body, status: error && statusOf(error) };
}

async function takeOver(member: Member, code: string): Promise<Outcome> {
  const opaqueToken = Buffer.from(code, 'base64');
  const offer = await getOffer(member.registry, opaqueToken);
  if (member.form.has('accept')) {
    const transferToken = {
      nodeID: member.registry.node.businessKey,
      expirationTime: offer.expirationTime,
      opaqueToken,
    };
    await transferEntities(member, { transferToken, keys: offer.entities.map(({ key }) => key) });
    return done(PATH.mine, 'takenOver');
  }
  const body = (
    <PostForm class="card dialog">
      <h1>Take this over?</h1>
      {await entriesOf(member, offer)}
      <p class="lead">It will be published in your name, and count towards your quota.</p>
      <Hidden fields={{ code, accept: 'yes' }} />
      <div class="actions">
        <button class="button primary">Take over</button>
        <ButtonLink href={PATH.handOvers}>Cancel</ButtonLink>
      </div>
    </PostForm>
  );
  return { title: 'Take over', section: 'mine', body };
}

export async function changeHandOver(member: Member): Promise<Outcome> {
  const outcome = await attempt(async () => {
    if (!member.form.has('withdraw')) return takeOver(member, textOf(member.form, 'code'));
    await discardTransferToken(member, { keys: [parseKey('business', textOf(member.form, 'withdraw'))] });
    return done(PATH.handOvers, 'codeWithdrawn');
  });
  return outcome instanceof UddiError ? handOversPage(member, outcome) : outcome;
}
