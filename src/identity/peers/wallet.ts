import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { badRequest, messageOf } from '../../model/errors.js';
import type { NodeCache } from '../../store/node/node-cache.js';

export interface ClientCertificate {
  pfx: Buffer;
  passphrase: string;
}

/** The PKCS#12 file that holds this node's client certificate. Its password is only ever in memory. */
export class Wallet {
  private opened: ClientCertificate | undefined;

  constructor(
    private readonly node: NodeCache,
    private readonly dataDir: string,
    public password = '',
  ) {}

  get path(): string {
    return resolve(this.dataDir, this.node.properties.get('replication.walletLocation'));
  }

  /** The file is read each time, so that a renewed certificate is used at once. */
  open(passphrase = this.password): ClientCertificate {
    try {
      const pfx = readFileSync(this.path);
      if (this.opened?.passphrase !== passphrase || !this.opened.pfx.equals(pfx)) {
        createSecureContext({ pfx, passphrase });
      }
      return (this.opened = { pfx, passphrase });
    } catch (error) {
      const locked =
        passphrase === ''
          ? 'it is locked; give its password with uddiadmin -setWalletPassword'
          : 'the password is wrong';
      const reason = /mac verify/i.test(messageOf(error)) ? locked : messageOf(error);
      throw badRequest(`The wallet ${this.path} cannot be opened: ${reason}.`);
    }
  }

  /** Why this process cannot make the calls that the properties ask for, if it cannot. */
  get obstacle(): string | undefined {
    try {
      if (this.node.properties.get('replication.soapRequestAuthMethod') === 'CLIENT-CERT') this.open();
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }
}
