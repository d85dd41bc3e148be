package org.locsip.store.format;

import java.io.IOException;
import org.infinispan.protostream.TagReader;
import org.infinispan.protostream.descriptors.WireType;
import org.jspecify.annotations.Nullable;

/**
 * One field as it is on the wire.
 *
 * @param bits the value of a number
 * @param content any other value: bytes, or a nested message
 */
record Field(int tag, long bits, @Nullable Object content) {

  /** Reads what follows a tag. */
  static Field read(int tag, TagReader wire, int depth) throws IOException {
    return switch (WireType.getTagWireType(tag)) {
      case WireType.WIRETYPE_VARINT -> new Field(tag, wire.readSInt64(), null);
      case WireType.WIRETYPE_FIXED64 -> new Field(tag, wire.readFixed64(), null);
      case WireType.WIRETYPE_FIXED32 -> new Field(tag, wire.readFixed32(), null);
      case WireType.WIRETYPE_LENGTH_DELIMITED -> new Field(tag, 0, wire.readByteArray());
      case WireType.WIRETYPE_START_GROUP -> {
        int end = WireType.makeTag(WireType.getTagFieldNumber(tag), WireType.WIRETYPE_END_GROUP);
        yield new Field(tag, 0, In.read(wire, end, depth + 1));
      }
      default -> throw new UnreadableRecordException("a message ends in the wrong place");
    };
  }

  boolean is(int field) {
    return WireType.getTagFieldNumber(tag) == field;
  }

  long number() {
    return bitsOf(WireType.WIRETYPE_VARINT, "a whole number");
  }

  double real() {
    return Double.longBitsToDouble(bitsOf(WireType.WIRETYPE_FIXED64, "a real number"));
  }

  byte[] bytes() {
    if (content instanceof byte[] bytes) {
      return bytes;
    }
    throw isNot("bytes");
  }

  In group() {
    if (content instanceof In in) {
      return in;
    }
    throw isNot("a message");
  }

  private long bitsOf(int wireType, String kind) {
    if (WireType.getTagWireType(tag) != wireType) {
      throw isNot(kind);
    }
    return bits;
  }

  private UnreadableRecordException isNot(String kind) {
    return new UnreadableRecordException(
        "field " + WireType.getTagFieldNumber(tag) + " is not " + kind);
  }
}
