package org.locsip.sigcomp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UdvmTest {
  private static final Parameters SMALL = new Parameters(16, 2048, 2048);

  /** The output is the four bytes at 32. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      LOAD 32, 0x0ff0 / AND 32, 0x3c3c / OR 34, 9 / NOT 34                                  |          | 0c30fff6
      MULTILOAD 32, 2, 0x8001, 0x8001 / LSHIFT 32, 1 / RSHIFT 34, 15                        |          | 00020001
      MULTILOAD 32, 2, 1, 0x8000 / LSHIFT 32, 32 / RSHIFT 34, 32                            |          | 00000000
      ADD 32, 65535 / ADD 32, 3 / SUBTRACT 34, 2                                            |          | 0002fffe
      MULTILOAD 32, 2, 65535, 65000 / MULTIPLY 32, 65535 / DIVIDE 34, 7 / REMAINDER 34, 100 |          | 00010055
      MULTILOAD 28, 4, 9, 2, 1, 7 / SORT-ASCENDING 28, 2, 2                                 |          | 00070001
      MULTILOAD 28, 4, 5, 5, 1, 7 / SORT-DESCENDING 28, 2, 2                                |          | 00010007
      SHA-1 0, 0, 32                                                                        |          | da39a3ee
      MULTILOAD 32, 2, 7, $32                                                               |          | 00070007
      LOAD 1001, 5 / ADD 1001, 1 / LOAD 32, $1001 / LOAD 34, 61500                          |          | 0006f03c
      LOAD 70, 80 / PUSH 1 / PUSH 2 / POP 32 / POP 34                                       |          | 00020001
      LOAD 70, 80 / CALL f / ADD 34, 1 / JUMP on / f: ADD 32, 1 / RETURN / on:              |          | 00010001
      LOAD 32, 0xab00 / COPY 32, 3, 33                                                      |          | abababab
      MULTILOAD 64, 2, 32, 34 / LOAD 34, 33 / COPY-LITERAL 5, 1, 34 / LOAD 66, 0            |          | 00020020
      MULTILOAD 64, 3, 80, 83, 80 / LOAD 80, 7 / COPY-OFFSET 302, 1, 68 / LOAD 32, $80      |          | 07070000
      MEMSET 32, 4, 250, 3                                                                  |          | fafd0003
      COMPARE 1, 65535, a, b, b / a: ADD 32, 1 / b:                                         |          | 00010000
      SWITCH 2, 1, a, b / a: ADD 32, 1 / b: ADD 34, 1                                       |          | 00000001
      MEMSET 80, 9, 49, 1 / CRC 0x6f91, 80, 9, a / ADD 32, 1 / a: CRC 0, 80, 9, b / NOT 34 / b: |      | 00010000
      INPUT-BYTES 3, 32, a / a: INPUT-BYTES 2, 34, b / b:                                   | 0102     | 00000102
      INPUT-BITS 3, 32, a / INPUT-BYTES 1, 35, a / a:                                       | a07f     | 0005007f
      INPUT-BITS 3, 32, a / LOAD 68, 5 / INPUT-BITS 4, 34, a / a:                           | a01c     | 0005000c
      INPUT-HUFFMAN 32, a, 2, 1, 0, 0, 50, 2, 4, 7, 60 / a:                                 | c0       | 003e0000
      LOAD 32, $2 / LOAD 34, $4                                                             |          | 00100002
      JUMP a / id: BYTES 251, 229, 7, 223, 229, 230 / a: STATE-ACCESS id, 6, 2, 4, 32, 0    |          | 52656a65
      """)
  void anInstructionDoesWhatTheRfcSays(String listing, String input, String output)
      throws DecompressionFailure {
    Execution execution =
        run(listing + " / OUTPUT 32, 4 / " + Programs.END, input == null ? "" : input);

    assertThat(HexFormat.of().formatHex(execution.output())).isEqualTo(output);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      DECOMPRESSION-FAILURE                                        | USER_REQUESTED
      a: JUMP a                                                    | CYCLES_EXHAUSTED
      SORT-ASCENDING 0, 65535, 65535                               | CYCLES_EXHAUSTED
      LOAD $0, 1                                                   | SEGFAULT
      JUMP 60000                                                   | SEGFAULT
      BYTES 36                                                     | INVALID_OPCODE
      BYTES 22, 0x82                                               | INVALID_OPERAND
      BYTES 3, 0xc1                                                | INVALID_OPERAND
      REMAINDER 32, 0                                              | DIV_BY_ZERO
      LOAD 70, 80 / RETURN                                         | STACK_UNDERFLOW
      a: SWITCH 1, 1, a                                            | SWITCH_VALUE_TOO_HIGH
      MULTILOAD 126, 2, 0, 0                                       | MULTILOAD_OVERWRITTEN
      LOAD 68, 8 / a: INPUT-BITS 1, 32, a                          | BAD_INPUT_BITORDER
      a: INPUT-BITS 17, 32, a                                      | TOO_MANY_BITS_REQUESTED
      a: INPUT-HUFFMAN 32, a, 2, 9, 0, 511, 0, 8, 0, 0, 0          | TOO_MANY_BITS_REQUESTED
      a: INPUT-HUFFMAN 32, a, 1, 0, 1, 1, 0                        | HUFFMAN_NO_MATCH
      STATE-ACCESS 32, 6, 0, 0, 0, 0                               | STATE_NOT_FOUND
      STATE-ACCESS 32, 21, 0, 0, 0, 0                              | INVALID_STATE_ID_LENGTH
      STATE-CREATE 1, 32, 0, 6, 65535                              | INVALID_STATE_PRIORITY
      a: STATE-CREATE 1, 32, 0, 6, 0 / JUMP a                      | TOO_MANY_STATE_REQUESTS
      a: STATE-FREE 32, 6 / JUMP a                                 | TOO_MANY_STATE_REQUESTS
      STATE-ACCESS a, 6, 1, 0, 32, 0 / a: BYTES 251, 229, 7, 223, 229, 230    | INVALID_STATE_PROBE
      STATE-ACCESS a, 6, 4835, 2, 32, 0 / a: BYTES 251, 229, 7, 223, 229, 230 | STATE_TOO_SHORT
      """)
  void aFailureHasItsReason(String listing, FailureReason reason) {
    assertThatThrownBy(() -> run(listing, "")).hasMessage(reason.name());
  }

  @Test
  void theCyclesOfInputComeOnlyAsItIsRead() throws DecompressionFailure {
    String costly = "MULTILOAD 64, 2, 32, 33 / COPY 32, 20000, 32 / " + Programs.END;
    String input = "00".repeat(50);

    assertThatThrownBy(() -> run(costly, input)).hasMessage("CYCLES_EXHAUSTED");
    assertThat(run("INPUT-BYTES 50, 512, a / a: " + costly, input).cycles())
        .isEqualTo(51 + 3 + 20_001 + 1);
  }

  @Test
  void theOutputEndsAt64KiB() throws DecompressionFailure {
    String full =
        "INPUT-BYTES 500, 512, a / a: MULTILOAD 64, 2, 32, 33 / OUTPUT 32, 65535 / OUTPUT 32, 1 / ";
    String input = "00".repeat(500);

    assertThat(run(full + Programs.END, input).output()).hasSize(65536);
    assertThatThrownBy(() -> run(full + "OUTPUT 32, 1", input)).hasMessage("OUTPUT_OVERFLOW");
  }

  @Test
  void aDatagramTakesItsOwnSizeFromTheMemoryAndAStreamHalf() {
    assertThat(SMALL.udvmMemory(Transport.MESSAGE, 48)).isEqualTo(2000);
    assertThat(SMALL.udvmMemory(Transport.STREAM, 48)).isEqualTo(1024);
    assertThatThrownBy(() -> run(Programs.END, "00".repeat(1950)))
        .hasMessage("BYTECODES_TOO_LARGE");
  }

  @Test
  void theUncompressedBytecodeIsTheWellKnownOne() {
    assertThat(HexFormat.of().formatHex(Bytecode.UNCOMPRESSED)).isEqualTo("1c01860922860116f923");
  }

  private static Execution run(String listing, String input) throws DecompressionFailure {
    return Udvm.run(
        SigCompMessage.parse(Programs.message(listing, input)),
        Transport.MESSAGE,
        SMALL,
        new StateHandler(2048));
  }
}
