package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.locsip.enablers.diameter.Wire;

/** Wireshark's reading of Diameter messages that a test peer has received. */
public final class Tshark {
  private Tshark() {}

  /** The full decoding, in which nothing is malformed, unknown or otherwise remarked on. */
  public static String decode(List<Wire> messages, Path scratch)
      throws IOException, InterruptedException {
    Tools.require("text2pcap");
    Tools.require("tshark");
    Files.write(
        scratch.resolve("messages.txt"),
        messages.stream()
            .map(message -> "000000 " + HexFormat.ofDelimiter(" ").formatHex(message.bytes()))
            .toList());
    Tools.run(scratch, List.of("text2pcap", "-T", "40000,3868", "messages.txt", "messages.pcap"));
    String decoded =
        Tools.run(scratch, List.of("tshark", "-n", "-r", "messages.pcap", "-O", "diameter"));
    assertThat(decoded.lines().filter("Diameter Protocol"::equals)).hasSameSizeAs(messages);
    assertThat(decoded).doesNotContain("Malformed", "Expert Info", "Unknown");
    return decoded;
  }
}
