package org.locsip.sigcomp;

import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns a listing into UDVM bytecode that starts at address 128.
 *
 * <p>A line is {@code name = number}, or {@code label: OPCODE operand, operand} with either half
 * optional; a semicolon begins a comment. An operand is a number or a name, and with {@code $}
 * before it the word at that address. {@code BYTES} places its operands as data.
 */
final class Assembler {
  private static final int MAX_PASSES = 20;

  private final Map<String, Integer> previous;
  private final Map<String, Integer> names = new HashMap<>();
  private final Set<String> used = new HashSet<>();
  private final ByteArrayOutputStream code = new ByteArrayOutputStream();

  private Assembler(Map<String, Integer> previous) {
    this.previous = previous;
  }

  /** An operand's size depends on the labels and they on it, so this repeats until they settle. */
  static byte[] assemble(String listing) {
    Map<String, Integer> known = Map.of();
    for (int i = 0; i < MAX_PASSES; i++) {
      Assembler pass = new Assembler(known);
      listing.lines().forEach(line -> pass.line(line.replaceFirst(";.*", "").strip()));
      pass.used.removeAll(pass.names.keySet());
      if (!pass.used.isEmpty()) {
        throw new IllegalArgumentException("Undefined: " + pass.used);
      }
      if (pass.names.equals(known)) {
        return pass.code.toByteArray();
      }
      known = pass.names;
    }
    throw new IllegalArgumentException("The labels do not settle");
  }

  private void line(String line) {
    int here = SigCompMessage.FIRST_DESTINATION + code.size();
    int equals = line.indexOf('=');
    int colon = line.indexOf(':');
    if (equals >= 0) {
      names.put(line.substring(0, equals).strip(), value(line.substring(equals + 1).strip()));
    } else if (colon >= 0) {
      names.put(line.substring(0, colon), here);
      line(line.substring(colon + 1).strip());
    } else if (!line.isEmpty()) {
      List<String> words = List.of(line.split("[\\s,]+", -1));
      instruction(here, words.get(0), words.subList(1, words.size()));
    }
  }

  private void instruction(int here, String mnemonic, List<String> operands) {
    if (mnemonic.equals("BYTES")) {
      operands.forEach(operand -> code.write(value(operand)));
      return;
    }
    Opcode opcode = Opcode.valueOf(mnemonic.replace('-', '_'));
    int count = opcode.operands.indexOf('#');
    String types =
        opcode.operands + opcode.repeated.repeat(count < 0 ? 0 : value(operands.get(count)));
    if (types.length() != operands.size()) {
      throw new IllegalArgumentException(mnemonic + " takes " + types + ", not " + operands);
    }
    code.write(Opcode.BY_CODE.indexOf(opcode));
    for (int i = 0; i < types.length(); i++) {
      boolean indirect = operands.get(i).startsWith("$");
      int value = value(operands.get(i).substring(indirect ? 1 : 0));
      switch (types.charAt(i)) {
        case '#' -> literal(value, value);
        case '$' -> literal(value % 2 == 0 ? value / 2 : 0xFFFF, value);
        case '@' -> constant((value - here) & 0xFFFF);
        default -> {
          if (indirect) {
            wordAt(value);
          } else {
            constant(value);
          }
        }
      }
    }
  }

  /** The forms of RFC 3320, figures 8 and 9. */
  private void literal(int inShortForms, int inLongForm) {
    if (inShortForms < 128) {
      code.write(inShortForms);
    } else if (inShortForms < 16384) {
      word(0x8000 | inShortForms);
    } else {
      code.write(0xC0);
      word(inLongForm);
    }
  }

  /** The forms of RFC 3320, figure 10, that hold a value. */
  private void constant(int value) {
    if (value < 64 || value >= 65504) {
      code.write(value);
    } else if (Integer.bitCount(value) == 1) {
      code.write(0x80 | Integer.numberOfTrailingZeros(value));
    } else if (value < 8192) {
      word(0xA000 | value);
    } else if (value >= 61440) {
      word(0x9000 | (value - 61440));
    } else {
      code.write(0x80);
      word(value);
    }
  }

  /** The forms of figure 10 that hold an address. */
  private void wordAt(int address) {
    if (address < 128 && address % 2 == 0) {
      code.write(0x40 | address / 2);
    } else if (address < 8192) {
      word(0xC000 | address);
    } else {
      code.write(0x81);
      word(address);
    }
  }

  private void word(int value) {
    code.write(value >> 8);
    code.write(value);
  }

  private int value(String operand) {
    if (Character.isDigit(operand.charAt(0))) {
      return Integer.decode(operand);
    }
    used.add(operand);
    return previous.getOrDefault(operand, 0);
  }
}
