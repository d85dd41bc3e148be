package org.locsip.sigcomp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Runs every vector of RFC 4465, appendix A, as the RFC's own text has it. */
class Rfc4465Test {
  private static final Path RFC = Path.of("../../shared/specs/rfc4465.txt");
  private static final Parameters PARAMETERS = new Parameters(16, 8192, 2048);
  private static final HexFormat HEX = HexFormat.of();

  /** The state that A.2.1 saves holds the SigComp version, so its identifier depends on it. */
  private static final String SAVED_BY_VERSION_1 = "3adb1d3d20aa";

  private static final String SAVED_BY_VERSION_2 = "dab0f44d6d26";

  /** A message with its input, and the lines that say what must come of it. */
  private record Vector(String code, String input, List<String> expected) {}

  @Test
  void theAppendixIsReadWhole() throws IOException {
    Map<String, List<Vector>> sections = sections();
    assertThat(sections).hasSize(26);
    assertThat(sections.values().stream().flatMap(List::stream)).hasSize(77);
  }

  @TestFactory
  Stream<DynamicTest> everyVectorPasses() throws IOException {
    return sections().entrySet().stream()
        .map(
            section ->
                DynamicTest.dynamicTest(
                    section.getKey(),
                    () -> {
                      SigCompEndpoint endpoint = new SigCompEndpoint(PARAMETERS);
                      for (Vector vector : section.getValue()) {
                        run(section.getKey(), vector, endpoint);
                      }
                    }));
  }

  @Test
  void theStateOfUsefulValuesDiffersFromThePrintedOneOnlyInTheVersion() throws IOException {
    Vector first = sections().get("A.2.1").get(0);
    Decompressed.Message message =
        (Decompressed.Message)
            new SigCompEndpoint(PARAMETERS).decompress(HEX.parseHex(first.code + first.input));
    byte[] value = ((StateRequest.Create) message.execution.requests().get(0)).item().value.clone();
    value[71 - 64] = 1;

    assertThat(HEX.formatHex(new StateItem(value, 64, 128, 6).identifier))
        .startsWith(SAVED_BY_VERSION_1);
  }

  /** Section 2.15 has a table of the items that are left after each message. */
  @Test
  void stateCreationLeavesTheItemsOfTheTable() throws Exception {
    StateHandler states = new StateHandler(2048);
    Map<String, StateItem> created = new HashMap<>();
    List<Integer> counts = new ArrayList<>();
    for (Vector vector : sections().get("A.1.15")) {
      if (!vector.expected.get(0).startsWith("DECOMPRESSION")) {
        SigCompMessage message = SigCompMessage.parse(HEX.parseHex(vector.code + vector.input));
        List<StateRequest> requests =
            Udvm.run(message, Transport.MESSAGE, PARAMETERS, states).requests();
        states.apply("0", requests);
        for (StateRequest request : requests) {
          if (request instanceof StateRequest.Create create) {
            created.put(HEX.formatHex(create.item().identifier), create.item());
          }
        }
        counts.add(
            (int) created.values().stream().filter(item -> Programs.holds(states, item)).count());
      }
    }
    assertThat(counts).containsExactly(1, 0, 1, 0, 1, 2, 0, 0);
  }

  private static void run(String section, Vector vector, SigCompEndpoint endpoint)
      throws CompressionException {
    byte[] bytes =
        HEX.parseHex(vector.code.replace(SAVED_BY_VERSION_1, SAVED_BY_VERSION_2) + vector.input);
    boolean stream = section.equals("A.2.4");
    SigCompStream connection = endpoint.newStream();
    ByteBuffer received = ByteBuffer.wrap(bytes);
    Iterator<String> expected = vector.expected.iterator();
    do {
      Decompressed result =
          stream ? connection.decompress(received).orElseThrow() : endpoint.decompress(bytes);
      String line = expected.hasNext() ? expected.next() : "Output: None";
      if (line.startsWith("DECOMPRESSION")) {
        assertThat(result)
            .as(line)
            .isInstanceOfSatisfying(
                Decompressed.Failure.class,
                failure -> assertThat(line).contains(" " + failure.reason()));
        continue;
      }
      assertThat(result).as("input " + vector.input).isInstanceOf(Decompressed.Message.class);
      Decompressed.Message message = (Decompressed.Message) result;
      // Section 3.4 says that five bytes of 0xff follow the size.
      String output =
          line.replace("Output:", "")
              .replace("decompression_memory_size", stream ? "2000ffffffffff" : "2000");
      assertThat(HEX.formatHex(message.bytes())).isEqualToIgnoringCase(hex(output));
      if (expected.hasNext()) {
        String cycles = expected.next().replace("cycles_per_bit * 1080", String.valueOf(16 * 1080));
        assertThat("Cycles: " + message.execution.cycles()).isEqualTo(cycles);
      }
      endpoint.accept(
          section.equals("A.3.3") ? String.valueOf(Integer.parseInt(vector.input) % 3) : "0",
          message);
      if (section.equals("A.3.1")) {
        assertFeedbackIsReturned(endpoint, vector.input.equals("01"));
      }
    } while (expected.hasNext());
  }

  /** Section 4.1. */
  private static void assertFeedbackIsReturned(SigCompEndpoint endpoint, boolean longForm)
      throws CompressionException {
    String item =
        longForm
            ? IntStream.rangeClosed(1, 127)
                .mapToObj("%02x"::formatted)
                .collect(Collectors.joining("", "ff", ""))
            : "7f";
    assertThat(HEX.formatHex(endpoint.compress("0", new byte[1]))).matches("f[c-f]" + item + ".*");
  }

  private static Map<String, List<Vector>> sections() throws IOException {
    assumeTrue(Files.exists(RFC), "../shared/specs/rfc4465.txt is absent");
    String text = Files.readString(RFC, ISO_8859_1);
    String appendix =
        text.substring(text.lastIndexOf("A.1.1."), text.lastIndexOf("Authors' Addresses"));
    Map<String, List<Vector>> sections = new LinkedHashMap<>();
    List<Vector> vectors = new ArrayList<>();
    String code = "";
    for (String line : entries(appendix)) {
      if (line.matches("A\\.\\d\\.\\d+\\..*")) {
        vectors = new ArrayList<>();
        sections.put(line.substring(0, line.indexOf(". ")), vectors);
      } else if (line.startsWith("0x")) {
        code = hex(line);
      } else if (line.startsWith("Input:") || line.startsWith("The above stream")) {
        String input = line.replace("1 byte of SigComp version", "0x02").replace("then", "");
        vectors.add(
            new Vector(code, hex(input.substring(input.indexOf(':') + 1)), new ArrayList<>()));
      } else if (line.matches("(Output|Cycles|DECOMPRESSION).*")) {
        vectors.get(vectors.size() - 1).expected.add(line);
      }
    }
    return sections;
  }

  /** Joins the lines of a hex dump. Input and output go on in lines that are indented further. */
  private static List<String> entries(String appendix) {
    List<String> entries = new ArrayList<>();
    int entryIndent = 0;
    for (String raw : appendix.lines().toList()) {
      String line = raw.strip();
      if (line.isEmpty() || line.contains("[Page") || line.startsWith("RFC 4465")) {
        continue;
      }
      int last = entries.size() - 1;
      int indent = raw.indexOf(line);
      if (line.startsWith("0x")
          && (entries.get(last).startsWith("0x")
              || (entries.get(last).matches("(In|Out)put: 0x.*") && indent > entryIndent))) {
        entries.set(last, entries.get(last) + " " + line);
      } else {
        entries.add(line);
        entryIndent = indent;
      }
    }
    return entries;
  }

  private static String hex(String dump) {
    return dump.replaceAll("0x|None|\\s", "");
  }
}
