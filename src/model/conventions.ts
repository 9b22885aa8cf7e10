/** Where the versions of UDDI differ in more than spelling. A call follows its asker's, and never asks which that is. */
export interface Conventions {
  /**
   * A find matches whole values, tells where its page lies in the list, and takes the qualifiers that go with that.
   * Otherwise it matches the start of a name, and says `truncated`.
   */
  exactFinds: boolean;
  /** A business shows the discoveryURL that the registry makes for it. */
  generatedUrl: boolean;
  /** A language may have several names and descriptions. */
  repeatedLanguages: boolean;
  /** A publisher may choose the key of a new entity, and hold key generators. */
  proposedKeys: boolean;
  /** A keyword needs a keyName. */
  keyNameInKeywords: boolean;
  /** Each inner run of white space is read, and shown, as one space. */
  collapsedSpace: boolean;
  /** Assertions are listed by their last change, and one that neither party has made has a status. */
  datedAssertions: boolean;
  /** A user who may only read gets a token too. */
  readersLogIn: boolean;
}

function all(value: boolean): Conventions {
  return {
    exactFinds: value,
    generatedUrl: !value,
    repeatedLanguages: value,
    proposedKeys: value,
    keyNameInKeywords: value,
    collapsedSpace: value,
    datedAssertions: value,
    readersLogIn: value,
  };
}

/** Those of v1 too. */
export const V2_CONVENTIONS = all(false);
export const V3_CONVENTIONS = all(true);
