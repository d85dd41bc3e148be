package org.locsip.sigcomp;

import java.util.HexFormat;

/** The SIP/SDP static dictionary (RFC 3485). */
final class SipDictionary {
  /** The strings come first. The table of offsets after them is of no use to our compressor. */
  static final int STRINGS_LENGTH = 0x0D8C;

  static final StateItem STATE = load();

  private static final String IDENTIFIER = "fbe507dfe5e6aa5af2abb914ceaa05f99ce61ba5";

  private SipDictionary() {}

  private static StateItem load() {
    String hex = Resources.text("sip-sdp-dictionary.hex").replaceAll(";.*|\\s", "");
    StateItem state = new StateItem(HexFormat.of().parseHex(hex), 0, 0, 6);
    if (!state.matches(HexFormat.of().parseHex(IDENTIFIER))) {
      throw new IllegalStateException("The SIP/SDP dictionary is not that of RFC 3485");
    }
    return state;
  }
}
