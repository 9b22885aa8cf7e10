/** Publishes an uploaded WSDL, after a preview. The files travel in the preview's form, so nothing is kept between. */
import type { VNode } from 'preact';
import { describeSize } from '../../model/text.js';
import { planWsdl } from '../../wsdl/plan.js';
import { publishPlan, type WsdlReport } from '../../wsdl/publish.js';
import type { WsdlEntry, WsdlTarget } from '../../wsdl/target.js';
import { bundleOfUploads, readUploadedWsdl } from '../../wsdl/uploads.js';
import { keeperOf } from '../../catalogue/contracts/store.js';
import { findBusiness } from '../../inquiry/find-business.js';
import { findService } from '../../inquiry/find-service.js';
import { findTModel } from '../../inquiry/find-tmodel.js';
import { getEntities } from '../../inquiry/get-detail.js';
import { V2_CONVENTIONS, V3_CONVENTIONS } from '../../model/conventions.js';
import type { EntityKind } from '../../model/entities.js';
import { badRequest, UddiError } from '../../model/errors.js';
import { deleteEntities } from '../../publish/delete.js';
import { enforcedQuotaOf, getQuotaUsage } from '../../publish/quota.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { saveBusiness, saveService, saveTModel } from '../../publish/save.js';
import type { Actor } from '../../context/registry.js';
import { LONGEST_URL } from '../../wire/scalars.js';
import { problemOf } from '../forms/controls.js';
import { firstName } from '../kinds.js';
import { PATH } from '../paths.js';
import { LARGEST_FORM, type Upload } from '../posted.js';
import { ContractChanges } from '../views/contract.js';
import { Hidden, PostForm, Refusal, SelectField, TextField } from '../views/fields.js';
import { Badge, ButtonLink, Card, Heading, Table } from '../views/parts.js';
import { EntityLink } from '../views/published.js';
import { attempt, statusOf, textOf, type Member, type Page } from '../visitor.js';

/** Leaves room for the files to come back encoded, beside new ones that replace them. */
const LARGEST_UPLOAD = (LARGEST_FORM * 3) / 8;

const BECOMES: Record<WsdlEntry['kind'], [kind: EntityKind, words: string]> = {
  business: ['business', 'Business'],
  transport: ['tModel', 'tModel of a transport'],
  portType: ['tModel', 'tModel of a portType'],
  binding: ['tModel', 'tModel of a binding'],
  service: ['service', 'Service'],
  port: ['binding', 'Binding of a port'],
};

const OUTCOMES: Record<WsdlEntry['outcome'], [planned: string, done: string, tone?: 'good' | 'warn' | 'bad']> = {
  created: ['Create', 'Created', 'good'],
  updated: ['Update', 'Updated', 'warn'],
  removed: ['Remove', 'Removed', 'bad'],
  unchanged: ['No change', 'No change'],
  reused: ['Reuse', 'Reused'],
};

function targetOf(actor: Actor): WsdlTarget {
  // Finds follow v2's rules. What is saved again may hold several texts in one language, as v3 allows.
  const registry = { ...actor.registry, conventions: V2_CONVENTIONS };
  const saver = { ...actor, registry: { ...registry, conventions: { ...V2_CONVENTIONS, repeatedLanguages: true } } };
  return {
    getRegisteredInfo: () => getRegisteredInfo(actor),
    getQuota: async () => ({
      limits: enforcedQuotaOf(actor),
      usage: (await getQuotaUsage(registry, actor.account)).usage,
    }),
    findBusiness: (request) => findBusiness(registry, request),
    findBusinessInV3: (request) => findBusiness({ ...registry, conventions: V3_CONVENTIONS }, request),
    findService: (request) => findService(registry, request),
    findTModel: (request) => findTModel(registry, request),
    getBusinessDetail: (keys) => getEntities(registry, 'business', keys),
    getServiceDetail: (keys) => getEntities(registry, 'service', keys),
    getTModelDetail: (keys) => getEntities(registry, 'tModel', keys),
    saveBusiness: async (businessEntities) => (await saveBusiness(saver, { businessEntities })).businessEntities,
    saveService: async (businessServices) => (await saveService(saver, { businessServices })).businessServices,
    saveTModel: async (tModels) => (await saveTModel(saver, { tModels })).tModels,
    deleteTModel: (keys) => deleteEntities(actor, 'tModel', keys),
  };
}

function uploadsOf({ files, form }: Member): Upload[] {
  if (files.length > 0) return files;
  const contents = form.getAll('kept-bytes');
  return form
    .getAll('kept-name')
    .map((name, index) => ({ name, bytes: Buffer.from(contents[index] ?? '', 'base64url') }));
}

function fits(uploads: Upload[]): boolean {
  return uploads.reduce((sum, { bytes }) => sum + bytes.length, 0) <= LARGEST_UPLOAD;
}

async function publish(member: Member, uploads: Upload[], dryRun: boolean): Promise<WsdlReport> {
  const [business, wsdlUrl] = [textOf(member.form, 'business'), textOf(member.form, 'wsdlUrl')];
  if (uploads.length === 0) throw badRequest('Choose a WSDL file.');
  if (!fits(uploads)) {
    throw badRequest(`The files are larger than ${describeSize(LARGEST_UPLOAD)}. Use uddi-registry publish-wsdl.`);
  }
  for (const [subject, longest] of [
    [business, 255],
    [wsdlUrl, LONGEST_URL],
  ] as const) {
    const problem = problemOf(subject, { longest });
    if (problem) throw badRequest(problem, { subject });
  }
  const store = textOf(member.form, 'store') !== 'no';
  const plan = planWsdl(await readUploadedWsdl(uploads, { wsdlUrl }), {}, store);
  if (plan.services.length > 0 && business === '') {
    throw badRequest('The WSDL defines a service, so name the business that offers it.', { subject: '' });
  }
  const newService = textOf(member.form, 'namesake') === 'new';
  const replace = textOf(member.form, 'replace').match(/[^\s,]+/g) ?? [];
  const keeping = { keeper: keeperOf(member), bundle: store ? await bundleOfUploads(uploads) : undefined };
  // The preview, which always comes first, tells of each signature that would be void.
  return publishPlan(
    targetOf(member),
    plan,
    { business, wsdlUrl, newService, replace, dryRun, store, voidSignatures: true },
    keeping,
  );
}

function StoredReport({
  report: { stored, changes = [] },
  published,
}: {
  report: WsdlReport;
  published: boolean;
}): VNode {
  const breaks = changes.some(({ verdict }) => verdict === 'breaking');
  const what =
    stored?.outcome === 'unchanged' ? 'is the same as the stored' : `${published ? 'is' : 'will be'} stored as`;
  return (
    <>
      {breaks && <p class="notice bad">This WSDL breaks those who call by the earlier version.</p>}
      {changes.length > 0 && <ContractChanges changes={changes} />}
      {stored && (
        <p class="note">
          The WSDL {what} version {stored.version}.
        </p>
      )}
    </>
  );
}

function Report({ report, published }: { report: WsdlReport; published: boolean }): VNode {
  const rows = report.entries.map(({ kind, name, key, outcome, accessPoint }) => {
    const [entityKind, words] = BECOMES[kind];
    const [planned, done, tone] = OUTCOMES[outcome];
    const exists = key !== '' && !(published && outcome === 'removed');
    return [
      <div>
        {exists ? <EntityLink to={{ kind: entityKind, key }} name={name} /> : <bdi>{name}</bdi>}
        {accessPoint && <p class="note">{accessPoint}</p>}
      </div>,
      words,
      <Badge tone={tone}>{published ? done : planned}</Badge>,
    ];
  });
  return (
    <Card title={published ? 'Published' : 'Preview'}>
      <StoredReport report={report} published={published} />
      <Table columns={['Name', 'Kind', published ? 'Outcome' : 'Plan']} rows={rows} />
      {report.skipped.map(({ kind, name, reason }) => (
        <p class="notice warn">
          The {kind} <bdi>{name}</bdi> is left out. {reason}
        </p>
      ))}
      {report.warnings.map((warning) => (
        <p class="notice warn">{warning}</p>
      ))}
    </Card>
  );
}

async function uploadForm(member: Member, kept: Upload[], result?: WsdlReport | UddiError): Promise<VNode> {
  const { businessInfos } = await getRegisteredInfo(member);
  const names = businessInfos.map((business) => firstName('business', business.names));
  const error = result instanceof UddiError ? result : undefined;
  const business = member.form.get('business') ?? (names.length === 1 ? names[0] : '');
  const problemIn = (name: string): string | undefined =>
    textOf(member.form, name) === error?.details.subject ? error.message : undefined;
  return (
    <PostForm class="stack" enctype="multipart/form-data">
      <Refusal error={error} />
      <div class="card">
        {kept.map(({ name, bytes }) => (
          <Hidden fields={{ 'kept-name': name, 'kept-bytes': bytes.toString('base64url') }} />
        ))}
        <TextField
          name="files"
          label="WSDL file, and the WSDL files and schemas that it imports"
          hint={
            kept.length > 0
              ? `Uploaded: ${kept.map(({ name }) => name).join(', ')}. Choose again to replace.`
              : 'Choose them together: the registry never fetches an address that a file names.'
          }
          input={{ type: 'file', multiple: true, required: kept.length === 0 }}
        />
        <TextField
          name="business"
          label="Business"
          value={business}
          problem={problemIn('business')}
          hint="One of yours, or a new name. Not needed if the WSDL holds only interfaces."
          input={{ list: 'businesses', autocomplete: 'off' }}
        />
        <datalist id="businesses">
          {names.slice(0, 200).map((name) => (
            <option value={name} />
          ))}
        </datalist>
        <TextField
          name="wsdlUrl"
          label="URL of the WSDL"
          value={textOf(member.form, 'wsdlUrl')}
          problem={textOf(member.form, 'wsdlUrl') ? problemIn('wsdlUrl') : undefined}
          hint="Optional. Without it, others are sent to the registry's copy."
          input={{ type: 'url' }}
        />
        <SelectField
          name="store"
          label="The files"
          value={textOf(member.form, 'store')}
          options={[
            ['', 'Store them'],
            ['no', 'Do not store them'],
          ]}
        />
        <SelectField
          name="namesake"
          label="If the business has a service of this name at another address"
          value={textOf(member.form, 'namesake')}
          options={[
            ['', 'Update it, or ask if it may be another service'],
            ['new', 'Publish this as a new service'],
          ]}
        />
        <TextField
          name="replace"
          label="Keys to replace"
          value={textOf(member.form, 'replace')}
          hint="Optional. The service or tModels that this WSDL updates, though its address or URL is new."
        />
      </div>
      {result && !(result instanceof UddiError) && <Report report={result} published={false} />}
      <div class="actions">
        <button class={result && !error ? 'button' : 'button primary'}>
          {result && !error ? 'Preview again' : 'Preview'}
        </button>
        {result && !error && (
          <button class="button primary" name="previewed" value={choicesOf(member)}>
            Publish
          </button>
        )}
      </div>
    </PostForm>
  );
}

function choicesOf({ form }: Member): string {
  return JSON.stringify(['business', 'wsdlUrl', 'store', 'namesake', 'replace'].map((name) => textOf(form, name)));
}

export async function wsdlPage(member: Member): Promise<Page> {
  const { form, files } = member;
  const uploads = uploadsOf(member);
  // Only what was previewed is published. After any change, the preview comes again.
  const publishing = form.get('previewed') === choicesOf(member) && files.length === 0;
  const result = form.size > 0 ? await attempt(() => publish(member, uploads, !publishing)) : undefined;
  const title = 'Publish from WSDL';
  const body = (
    <div class="narrow">
      <Heading
        title={title}
        trail={[['My entries', PATH.mine]]}
        lead="Its interfaces become tModels, and its ports bindings. Publishing it again updates them in place."
      />
      {publishing && result && !(result instanceof UddiError) ? (
        <div class="stack">
          <Report report={result} published />
          <div class="actions">
            <ButtonLink href={PATH.mine} look="primary">
              My entries
            </ButtonLink>
            <ButtonLink href={PATH.wsdl}>Publish another</ButtonLink>
          </div>
        </div>
      ) : (
        await uploadForm(member, fits(uploads) ? uploads : [], result)
      )}
    </div>
  );
  return { title, section: 'mine', body, status: result instanceof UddiError ? statusOf(result) : 200 };
}
