package org.locsip.settings;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;

/** A set of IP addresses, written as addresses and CIDR blocks with commas between them. */
public final class AddressBlocks {
  private final List<Block> blocks;

  @SuppressWarnings("ArrayRecordComponent") // Blocks are never compared.
  private record Block(byte[] network, int prefixBits) {
    static Block parse(String text) {
      String[] parts = text.split("/", 2);
      byte[] address = Parsers.address(parts[0]).getAddress();
      int bits = address.length * Byte.SIZE;
      return new Block(address, parts.length == 1 ? bits : Parsers.number(0, bits).apply(parts[1]));
    }

    boolean contains(byte[] address) {
      if (address.length != network.length) {
        return false;
      }
      int at = Arrays.mismatch(address, network);
      return at < 0
          || at * Byte.SIZE + Integer.numberOfLeadingZeros((address[at] ^ network[at]) << 24)
              >= prefixBits;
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
    for (Block block : blocks) {
      if (block.contains(bytes)) {
        return true;
      }
    }
    return false;
  }
}
