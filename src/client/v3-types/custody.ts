/** The permission to take some businesses and tModels, once. It survives JSON, so it can be sent to the new owner. */
export interface TransferToken {
  nodeID: string;
  expirationTime: string;
  /** In base64. */
  opaqueToken: string;
}
