package org.locsip.sigcomp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** tshark has a UDVM of its own. It reads what we send from a capture file. */
class TsharkTest {
  private static final Path TSHARK = Path.of("/usr/bin/tshark");
  private static final int SIGCOMP_PORT = 5555;
  private static final int RAW_IP = 101;
  private static final Pattern DUMP =
      Pattern.compile("Decompressed SigComp message \\(\\d+ bytes\\):\\n((?:[0-9a-f]{4}  .*\\n)+)");

  @TempDir Path scratch;

  @Test
  void itDecompressesASessionThatWrapsTheRingBuffer() throws Exception {
    List<Traffic.Step> steps = Traffic.session(30);

    String output = tshark(new Link().converse(steps, new Link()), false, "-x");

    assertThat(decompressed(output))
        .containsExactlyElementsOf(steps.stream().map(Traffic.Step::text).toList());
  }

  @Test
  void itDecompressesAStream() throws Exception {
    List<Traffic.Step> steps = Traffic.session(1);
    SigCompStream stream = new SigCompEndpoint().newStream();
    List<byte[]> segments = new ArrayList<>();
    for (Traffic.Step step : steps) {
      segments.add(stream.compress("peer", step.bytes()));
    }

    assertThat(decompressed(tshark(segments, true, "-x")))
        .containsExactlyElementsOf(steps.stream().map(Traffic.Step::text).toList());
  }

  @Test
  void itReadsANack() throws Exception {
    byte[] message = Programs.message("NOT 32 / DIVIDE 32, 0", "");
    byte[] nack = ((Decompressed.Failure) new SigCompEndpoint().decompress(message)).nack();

    assertThat(tshark(List.of(nack), false, "-V"))
        .contains(
            "DIV_BY_ZERO", "DIVIDE (9)", "130", HexFormat.of().formatHex(Checksums.sha1(message)));
  }

  private static List<String> decompressed(String output) {
    return DUMP.matcher(output)
        .results()
        .map(
            dump ->
                dump.group(1)
                    .lines()
                    .map(line -> line.substring(6, 53).replace(" ", ""))
                    .collect(Collectors.joining()))
        .map(hex -> new String(HexFormat.of().parseHex(hex), UTF_8))
        .toList();
  }

  private String tshark(List<byte[]> payloads, boolean tcp, String format) throws Exception {
    boolean installed = Files.isExecutable(TSHARK);
    assertThat(installed || !"true".equals(System.getenv("CI"))).as("CI needs tshark").isTrue();
    assumeTrue(installed, "tshark is not installed");
    Path capture = Files.write(scratch.resolve("sigcomp.pcap"), pcap(payloads, tcp));
    Path output = scratch.resolve("output.txt");
    Process process =
        new ProcessBuilder(
                TSHARK.toString(),
                "-n",
                "-r",
                capture.toString(),
                "-o",
                "sigcomp.decomp.msg:TRUE",
                format)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(process.exitValue()).as(Files.readString(output)).isZero();
    return Files.readString(output);
  }

  /** IPv4 packets of one flow, without checksums. */
  private static byte[] pcap(List<byte[]> payloads, boolean tcp) {
    ByteBuffer out = ByteBuffer.allocate(1 << 20);
    out.putInt(0xA1B2C3D4).putInt(0x0002_0004).putLong(0).putInt(65535).putInt(RAW_IP);
    int sequence = 1;
    for (byte[] payload : payloads) {
      int length = 20 + (tcp ? 20 : 8) + payload.length;
      out.putLong(0).putInt(length).putInt(length);
      out.putInt(0x4500_0000 | length)
          .putInt(0)
          .putInt(tcp ? 0x4006_0000 : 0x4011_0000)
          .putInt(0x7F00_0001)
          .putInt(0x7F00_0002);
      out.putInt(SIGCOMP_PORT << 16 | SIGCOMP_PORT);
      if (tcp) {
        out.putInt(sequence).putInt(1).putInt(0x5018_FFFF).putInt(0);
      } else {
        out.putInt((length - 20) << 16);
      }
      out.put(payload);
      sequence += payload.length;
    }
    return Arrays.copyOf(out.array(), out.position());
  }
}
