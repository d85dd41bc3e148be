package org.locsip.settings;

import java.math.BigInteger;
import java.net.InetAddress;
import java.util.List;

/** A set of IP addresses, written as addresses and CIDR blocks with commas between them. */
public final class AddressBlocks {
  private final List<Block> blocks;

  private record Block(int bits, int hostBits, BigInteger network) {
    static Block parse(String text) {
      String[] parts = text.split("/", 2);
      byte[] address = Parsers.address(parts[0]).getAddress();
      int bits = address.length * Byte.SIZE;
      int hostBits = parts.length == 1 ? 0 : bits - Parsers.number(0, bits).apply(parts[1]);
      return new Block(bits, hostBits, new BigInteger(1, address).shiftRight(hostBits));
    }

    boolean contains(byte[] address) {
      return address.length * Byte.SIZE == bits
          && new BigInteger(1, address).shiftRight(hostBits).equals(network);
    }
  }

  private AddressBlocks(List<Block> blocks) {
    this.blocks = blocks;
  }

  public static AddressBlocks parse(String text) {
    return new AddressBlocks(Parsers.list(Block::parse).apply(text));
  }

  public boolean contains(InetAddress address) {
    byte[] bytes = address.getAddress();
    return blocks.stream().anyMatch(block -> block.contains(bytes));
  }
}
