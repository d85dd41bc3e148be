package org.locsip.store.format;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.infinispan.protostream.RandomAccessOutputStream;
import org.infinispan.protostream.descriptors.WireType;
import org.infinispan.protostream.impl.RandomAccessOutputStreamImpl;
import org.infinispan.protostream.impl.TagReaderImpl;
import org.infinispan.protostream.impl.TagWriterImpl;

/**
 * Turns a record into bytes and back. The bytes are a protobuf message of four fields: the version,
 * the type's number, the record, and a CRC-32C of those three. Thread-safe.
 */
public final class Formats {

  /** It goes up only for a change that an older release would misread. */
  static final int VERSION = 1;

  /** Numbers 1 to 19 are a Target's records, 20 to 39 the other records, the rest messages. */
  static final List<Type<?>> TYPES =
      Stream.of(
              TargetFormats.TYPES,
              ListFormats.TYPES,
              FeedFormats.TYPES,
              DiffFormats.TYPES,
              ChargingFormats.TYPES,
              LocationUriFormats.TYPES,
              MessageFormats.TYPES)
          .<Type<?>>flatMap(List::stream)
          .toList();

  private static final Types<Object> ALL = new Types<>(TYPES);

  /** A tag, and four bytes. */
  private static final int CHECKSUM_BYTES = 5;

  private static final int USUAL_BYTES = 1024;

  private Formats() {}

  /**
   * The bytes to store.
   *
   * @throws IllegalArgumentException if the record's class has no format
   */
  public static byte[] write(Object record) {
    return write(ALL.of(record), record);
  }

  /**
   * A record that is equal to the one written.
   *
   * @throws UnreadableRecordException naming what is wrong with the bytes
   */
  public static Object read(byte[] bytes) {
    return read(number -> ALL.numbered(number).format(), bytes);
  }

  private static <T> byte[] write(Type<T> type, Object record) {
    return write(type.number(), type.format(), type.of().cast(record));
  }

  static <T> byte[] write(int type, Format<T> format, T record) {
    RandomAccessOutputStream bytes = new RandomAccessOutputStreamImpl(USUAL_BYTES);
    Out out = new Out(TagWriterImpl.newInstance(null, bytes));
    out.put(1, VERSION).put(2, type).put(3, format, record);
    try {
      out.wire().writeFixed32(4, checksum(bytes.getByteBuffer()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static <T> T read(IntFunction<Format<? extends T>> formats, byte[] bytes) {
    int length = bytes.length - CHECKSUM_BYTES;
    if (length < 0
        || bytes[length] != WireType.makeTag(4, WireType.WIRETYPE_FIXED32)
        || checksum(ByteBuffer.wrap(bytes, 0, length))
            != ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(length + 1)) {
      throw new UnreadableRecordException("it is damaged, as its checksum does not match");
    }
    try {
      In in = In.read(TagReaderImpl.newInstance(null, bytes), 0, 0);
      if (in.number(1) != VERSION) {
        throw new UnreadableRecordException(
            "it is of version " + in.number(1) + ", and this release reads version " + VERSION);
      }
      return in.get(3, formats.apply(in.integer(2)));
    } catch (IOException e) {
      throw new UnreadableRecordException("it is not a protobuf message", e);
    } catch (IllegalArgumentException
        | IndexOutOfBoundsException
        | ArithmeticException
        | DateTimeException e) {
      throw new UnreadableRecordException("a value is out of range", e);
    }
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
