package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.locsip.enablers.diameter.Wire;

/** Wireshark's reading of the Diameter or SigComp messages that a test peer has received. */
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

  /** The CSeq of each SIP message that it gets out of these SigComp datagrams. */
  public static List<String> sipIn(List<byte[]> datagrams, Path scratch)
      throws IOException, InterruptedException {
    Tools.require("text2pcap");
    Tools.require("tshark");
    Files.write(
        scratch.resolve("sigcomp.txt"),
        datagrams.stream()
            .map(each -> "000000 " + HexFormat.ofDelimiter(" ").formatHex(each))
            .toList());
    Tools.run(scratch, List.of("text2pcap", "-u", "40000,5555", "sigcomp.txt", "sigcomp.pcap"));
    String command = "tshark -n -r sigcomp.pcap -o sigcomp.decomp.msg:TRUE -T fields -e sip.CSeq";
    return Tools.run(scratch, List.of(command.split(" ")))
        .lines()
        .filter(line -> line.matches("\\d+ [A-Z]+"))
        .toList();
  }
}
