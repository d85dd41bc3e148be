package org.locsip.sigcomp;

import java.util.Arrays;
import java.util.HexFormat;

/** Small UDVM programs for tests. A slash separates the lines of a listing. */
final class Programs {
  static final String END = "END-MESSAGE 0, 0, 0, 0, 0, 0, 0";

  private Programs() {}

  static byte[] message(String listing, String inputHex) {
    return SigCompMessage.uploading(
            new byte[0],
            Assembler.assemble(listing.replace('/', '\n')),
            HexFormat.of().parseHex(inputHex))
        .toBytes();
  }

  static boolean holds(StateHandler states, StateItem item) {
    try {
      return Arrays.equals(states.access(item.identifier).value, item.value);
    } catch (DecompressionFailure failure) {
      return false;
    }
  }
}
