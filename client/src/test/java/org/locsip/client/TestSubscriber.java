package org.locsip.client;

import java.util.HexFormat;

/** The subscriber of 3GPP TS 35.208's first test set. Osmocom's osmo-auc-gen gave what it lacks. */
final class TestSubscriber {
  static final HexFormat HEX = HexFormat.of();
  static final byte[] KEY = HEX.parseHex("465b5ce8b199b49faa5f0a2ee238a6bc");
  static final byte[] OPC = HEX.parseHex("cd63cb71954a9f4e48a5994e37a02baf");
  static final long SQN = 0xff9bb4d0b607L;

  /** The set's RAND and AUTN. */
  static final String NONCE = "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M=";

  static final String RES = "a54211d5e3ba50bf";

  /** From a SIM that has seen that challenge. osmo-auc-gen finds {@link #SQN} in it. */
  static final String AUTS = "ba853f3c123ccf44e93596e355c6";

  /** With a higher sequence number. */
  static final String NEXT_NONCE = "AAECAwQFBgcICQoLDA0OD/2g1yWaqAAAVKPqR4Te1ZY=";

  static final String NEXT_RES = "a8866ac46a440436";

  private TestSubscriber() {}

  static MilenageSim sim(long sequenceNumber) {
    return new MilenageSim(KEY, OPC, sequenceNumber);
  }
}
