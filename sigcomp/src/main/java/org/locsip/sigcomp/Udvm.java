package org.locsip.sigcomp;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntBinaryOperator;

/**
 * The Universal Decompressor Virtual Machine, for one message (RFC 3320 8 and 9, RFC 4896).
 *
 * <p>The bytecode is the sender's, so every instruction pays its cycles before it does its work. A
 * message of n bytes gets at most (8n + 1000) × cycles_per_bit cycles, 64 KiB of memory and 64 KiB
 * of output. Running it changes no state.
 */
final class Udvm {
  static final int MAX_OUTPUT = 65536;

  private static final int USEFUL_VALUES_LENGTH = 32;
  private static final int P_BIT = 1;
  private static final int H_BIT = 2;
  private static final int F_BIT = 4;
  private static final int S_BIT = 2;
  private static final int Q_BIT = 4;

  private final Memory memory;
  private final CompressedInput input;
  private final StateHandler states;
  private final int cyclesPerBit;
  private final int headerBits;
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final PendingRequests requests = new PendingRequests();
  private long cycles;

  /** The address of the instruction that is being executed. */
  private int current;

  /** Where to go on, if the instruction jumps. */
  private int jump;

  private Udvm(SigCompMessage message, int memorySize, int cyclesPerBit, StateHandler states) {
    this.memory = new Memory(memorySize);
    this.input = new CompressedInput(message.input());
    this.states = states;
    this.cyclesPerBit = cyclesPerBit;
    this.headerBits = 8 * message.headerLength();
  }

  static Execution run(
      SigCompMessage message, Transport transport, Parameters parameters, StateHandler states)
      throws DecompressionFailure {
    StateItem start =
        message.uploads()
            ? new StateItem(message.bytecode(), message.destination(), message.destination(), 0)
            : states.access(message.partialIdentifier());
    int size = parameters.udvmMemory(transport, message.length());
    if (size
        < Math.max(USEFUL_VALUES_LENGTH, Math.min(65536, start.address + start.value.length))) {
      int offered = Math.min(0xFFFF, parameters.decompressionMemory());
      throw new DecompressionFailure(
          FailureReason.BYTECODES_TOO_LARGE, (byte) (offered >> 8), (byte) offered);
    }
    Udvm udvm = new Udvm(message, size, parameters.cyclesPerBit(), states);
    udvm.memory.load(start.address, start.value);
    udvm.memory.load(
        0,
        ByteBuffer.allocate(USEFUL_VALUES_LENGTH)
            .putShort((short) size)
            .putShort((short) parameters.cyclesPerBit())
            .putShort((short) Parameters.VERSION)
            .putShort((short) message.partialIdentifier().length)
            .putShort((short) (message.uploads() ? 0 : start.value.length))
            .array());
    return udvm.runFrom(start.instruction);
  }

  private Execution runFrom(int start) throws DecompressionFailure {
    current = start;
    while (true) {
      int code = 0;
      try {
        code = memory.octet(current);
        if (code >= Opcode.BY_CODE.size()) {
          throw new DecompressionFailure(FailureReason.INVALID_OPCODE);
        }
        Opcode opcode = Opcode.BY_CODE.get(code);
        Operands operands = new Operands(memory, current);
        int[] values = operands.next(opcode.operands);
        spend(1 + extraCost(opcode, values));
        if (opcode == Opcode.END_MESSAGE) {
          return endMessage(values);
        }
        jump = -1;
        execute(opcode, values, operands);
        current = jump < 0 ? operands.end() : jump;
      } catch (DecompressionFailure failure) {
        throw failure.at(code, current);
      }
    }
  }

  /** RFC 3320, figure 11. STATE-ACCESS pays for its length once it has found the state. */
  private static long extraCost(Opcode opcode, int[] v) {
    return switch (opcode) {
      case SORT_ASCENDING, SORT_DESCENDING ->
          (long) v[2] * (32 - Integer.numberOfLeadingZeros(v[2] - 1) + v[1]);
      case SWITCH, INPUT_BYTES, STATE_CREATE -> v[0];
      case SHA_1, MULTILOAD, COPY, COPY_LITERAL, COPY_OFFSET, MEMSET, OUTPUT -> v[1];
      case CRC, INPUT_HUFFMAN, END_MESSAGE -> v[2];
      default -> 0;
    };
  }

  private void spend(long cost) throws DecompressionFailure {
    cycles += cost;
    if (cycles > (1000L + headerBits + input.bitsDelivered()) * cyclesPerBit) {
      throw new DecompressionFailure(FailureReason.CYCLES_EXHAUSTED, (byte) cyclesPerBit);
    }
  }

  private void execute(Opcode opcode, int[] v, Operands rest) throws DecompressionFailure {
    switch (opcode) {
      case DECOMPRESSION_FAILURE -> throw new DecompressionFailure(FailureReason.USER_REQUESTED);
      case NOT -> memory.setWord(v[0], ~memory.word(v[0]));
      case AND -> update(v, (m, n) -> m & n);
      case OR -> update(v, (m, n) -> m | n);
      case LSHIFT -> update(v, (m, n) -> m << Math.min(n, 16));
      case RSHIFT -> update(v, (m, n) -> m >> Math.min(n, 16));
      case ADD -> update(v, (m, n) -> m + n);
      case SUBTRACT -> update(v, (m, n) -> m - n);
      case MULTIPLY -> update(v, (m, n) -> m * n);
      case DIVIDE -> divide(v, (m, n) -> m / n);
      case REMAINDER -> divide(v, (m, n) -> m % n);
      case SORT_ASCENDING -> memory.sort(v[0], v[1], v[2], Comparator.naturalOrder());
      case SORT_DESCENDING -> memory.sort(v[0], v[1], v[2], Comparator.reverseOrder());
      case SHA_1 -> memory.write(v[2], Checksums.sha1(memory.read(v[0], v[1])));
      case LOAD -> memory.setWord(v[0], v[1]);
      case MULTILOAD -> multiload(v[0], v[1], rest);
      case PUSH -> memory.push(v[0]);
      case POP -> memory.setWord(v[0], memory.pop());
      case COPY -> memory.copy(v[0], v[1], v[2]);
      case COPY_LITERAL -> memory.setWord(v[2], memory.copy(v[0], v[1], memory.word(v[2])));
      case COPY_OFFSET -> {
        int destination = memory.word(v[2]);
        memory.setWord(v[2], memory.copy(memory.before(destination, v[0]), v[1], destination));
      }
      case MEMSET -> memset(v[0], v[1], v[2], v[3]);
      case JUMP -> jump = v[0];
      case COMPARE -> jump = v[3 + Integer.signum(v[0] - v[1])];
      case CALL -> {
        memory.push(rest.end());
        jump = v[0];
      }
      case RETURN -> jump = memory.pop();
      case SWITCH -> jump = branch(rest.next(opcode.repeated.repeat(v[0])), v[1]);
      case CRC -> {
        if (Checksums.crc16(memory.read(v[1], v[2])) != v[0]) {
          jump = v[3];
        }
      }
      case INPUT_BYTES -> inputBytes(v[0], v[1], v[2]);
      case INPUT_BITS -> inputBits(v[0], v[1], v[2]);
      case INPUT_HUFFMAN -> inputHuffman(v[0], v[1], rest.next(opcode.repeated.repeat(v[2])));
      case STATE_ACCESS -> stateAccess(v[0], v[1], v[2], v[3], v[4], v[5]);
      case STATE_CREATE -> requests.create(v[0], v[1], v[2], v[3], v[4]);
      case STATE_FREE -> requests.free(v[0], v[1]);
      case OUTPUT -> output(v[0], v[1]);
      case END_MESSAGE -> throw new IllegalArgumentException("The caller ends the message");
    }
  }

  private void update(int[] v, IntBinaryOperator operator) throws DecompressionFailure {
    memory.setWord(v[0], operator.applyAsInt(memory.word(v[0]), v[1]));
  }

  private void divide(int[] v, IntBinaryOperator operator) throws DecompressionFailure {
    if (v[1] == 0) {
      throw new DecompressionFailure(FailureReason.DIV_BY_ZERO);
    }
    update(v, operator);
  }

  /** Each value is read after the one before it was written (RFC 4896 3.2). */
  private void multiload(int address, int count, Operands values) throws DecompressionFailure {
    boolean startsInside = ((address - current) & 0xFFFF) < values.lengthWith(count);
    boolean reachesIt = ((current - address) & 0xFFFF) < 2 * count;
    if (count > 0 && (startsInside || reachesIt)) {
      throw new DecompressionFailure(FailureReason.MULTILOAD_OVERWRITTEN);
    }
    for (int i = 0; i < count; i++) {
      memory.setWord(address + 2 * i, values.multitype());
    }
  }

  private void memset(int address, int length, int start, int step) throws DecompressionFailure {
    byte[] sequence = new byte[length];
    for (int i = 0; i < length; i++) {
      sequence[i] = (byte) (start + i * step);
    }
    memory.write(address, sequence);
  }

  private static int branch(int[] addresses, int index) throws DecompressionFailure {
    if (index >= addresses.length) {
      throw new DecompressionFailure(FailureReason.SWITCH_VALUE_TOO_HIGH);
    }
    return addresses[index];
  }

  private void inputBytes(int length, int destination, int ifExhausted)
      throws DecompressionFailure {
    byte[] bytes = input.bytes(length);
    if (bytes == null) {
      jump = ifExhausted;
    } else {
      memory.write(destination, bytes);
    }
  }

  private void inputBits(int length, int destination, int ifExhausted) throws DecompressionFailure {
    int order = beginBitInput(length);
    int value = input.bits(length, (order & F_BIT) != 0);
    if (value == CompressedInput.EXHAUSTED) {
      jump = ifExhausted;
    } else {
      memory.setWord(destination, value);
    }
  }

  /** {@code sets} has four values for each step: bits, lower bound, upper bound and result. */
  private void inputHuffman(int destination, int ifExhausted, int[] sets)
      throws DecompressionFailure {
    if (sets.length == 0) {
      return;
    }
    long allBits = 0;
    for (int i = 0; i < sets.length; i += 4) {
      allBits += sets[i];
    }
    int order = beginBitInput(allBits);
    int code = 0;
    for (int i = 0; i < sets.length; i += 4) {
      int bits = input.bits(sets[i], (order & H_BIT) != 0);
      if (bits == CompressedInput.EXHAUSTED) {
        jump = ifExhausted;
        return;
      }
      code = code << sets[i] | bits;
      if (code >= sets[i + 1] && code <= sets[i + 2]) {
        memory.setWord(destination, code + sets[i + 3] - sets[i + 1]);
        return;
      }
    }
    throw new DecompressionFailure(FailureReason.HUFFMAN_NO_MATCH);
  }

  /** Returns input_bit_order. */
  private int beginBitInput(long bits) throws DecompressionFailure {
    int order = memory.word(Memory.INPUT_BIT_ORDER);
    if (order > (F_BIT | H_BIT | P_BIT)) {
      throw new DecompressionFailure(FailureReason.BAD_INPUT_BITORDER);
    }
    if (bits > 16) {
      throw new DecompressionFailure(FailureReason.TOO_MANY_BITS_REQUESTED);
    }
    input.order((order & P_BIT) != 0);
    return order;
  }

  private void stateAccess(
      int identifierStart,
      int identifierLength,
      int begin,
      int length,
      int address,
      int instruction)
      throws DecompressionFailure {
    PendingRequests.checkIdentifierLength(identifierLength);
    byte[] identifier = memory.read(identifierStart, identifierLength);
    StateItem state = states.access(identifier);
    if (length == 0 && begin != 0) {
      throw new DecompressionFailure(FailureReason.INVALID_STATE_PROBE);
    }
    int end = length == 0 ? state.value.length : begin + length;
    if (end > state.value.length) {
      throw new DecompressionFailure(FailureReason.STATE_TOO_SHORT, identifier);
    }
    spend(end - begin);
    memory.write(
        address == 0 ? state.address : address, Arrays.copyOfRange(state.value, begin, end));
    int resume = instruction == 0 ? state.instruction : instruction;
    if (resume != 0) {
      jump = resume;
    }
  }

  private void output(int start, int length) throws DecompressionFailure {
    if (output.size() + length > MAX_OUTPUT) {
      throw new DecompressionFailure(FailureReason.OUTPUT_OVERFLOW);
    }
    output.writeBytes(memory.read(start, length));
  }

  private Execution endMessage(int[] v) throws DecompressionFailure {
    if (PendingRequests.isValidCreation(v[5], v[6])) {
      requests.create(v[2], v[3], v[4], v[5], v[6]);
    }
    // Of the returned parameters only the sizes matter: we use no state that a peer merely offers.
    return new Execution(
        output.toByteArray(),
        requests.read(memory),
        v[0] == 0 ? null : requestedFeedback(v[0]),
        v[1] == 0 ? null : Parameters.decode(memory.octet(v[1])).orElse(null),
        cycles);
  }

  /** The rules of byte copying do not apply here (RFC 4896 4.1). */
  private Execution.RequestedFeedback requestedFeedback(int location) throws DecompressionFailure {
    int flags = memory.octet(location);
    byte[] item =
        new byte
            [(flags & Q_BIT) == 0 ? 0 : SigCompMessage.feedbackLength(memory.octet(location + 1))];
    for (int i = 0; i < item.length; i++) {
      item[i] = (byte) memory.octet(location + 1 + i);
    }
    return new Execution.RequestedFeedback(item, (flags & S_BIT) != 0);
  }
}
