package org.locsip.enablers.diameter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A Diameter message as bytes. It shares no code with the server, and can be made wrong. */
public record Wire(byte[] bytes) {
  private static final int HEADER = 20;
  private static final int TGPP = 10_415;

  public int command() {
    return ByteBuffer.wrap(bytes).getInt(4) & 0xff_ffff;
  }

  public boolean isRequest() {
    return (bytes[4] & 0x80) != 0;
  }

  public boolean isPossibleDuplicate() {
    return (bytes[4] & 0x10) != 0;
  }

  public int endToEnd() {
    return ByteBuffer.wrap(bytes).getInt(16);
  }

  /** The values at a path of AVP codes, each but the last a group. */
  public List<byte[]> all(int... path) {
    List<byte[]> found = List.of(Arrays.copyOfRange(bytes, HEADER, bytes.length));
    for (int code : path) {
      found = found.stream().flatMap(group -> members(group, code).stream()).toList();
    }
    return found;
  }

  public String text(int... path) {
    return new String(all(path).get(0), UTF_8);
  }

  public int number(int... path) {
    return ByteBuffer.wrap(all(path).get(0)).getInt();
  }

  /** The answer to this request, with its Session-Id, the peer's origin and these AVPs. */
  public byte[] answer(byte[]... avps) {
    byte[] session = all(263).isEmpty() ? new byte[0] : avp(263, all(263).get(0));
    return bareAnswer(join(session, origin(), join(avps)));
  }

  /** The header of the answer to this request, before any bytes at all. */
  public byte[] bareAnswer(byte[] body) {
    ByteBuffer answer = ByteBuffer.allocate(HEADER + body.length).put(bytes, 0, HEADER).put(body);
    return answer.putInt(0, 1 << 24 | answer.capacity()).put(4, (byte) (bytes[4] & 0x40)).array();
  }

  /** A request of the base protocol. */
  public static byte[] request(int command, byte[]... avps) {
    byte[] body = join(origin(), join(avps));
    return ByteBuffer.allocate(HEADER + body.length)
        .putInt(1 << 24 | HEADER + body.length)
        .putInt(0x80 << 24 | command)
        .putInt(0)
        .putInt(command)
        .putInt(command)
        .put(body)
        .array();
  }

  public static byte[] result(int code) {
    return avp(268, int32(code));
  }

  public static byte[] experimentalResult(int code) {
    return avp(297, join(avp(266, int32(TGPP)), avp(298, int32(code))));
  }

  public static byte[] avp(int code, byte[] value) {
    return ByteBuffer.allocate(padded(8 + value.length))
        .putInt(code)
        .putInt(0x40 << 24 | 8 + value.length)
        .put(value)
        .array();
  }

  public static byte[] tgpp(int code, byte[] value) {
    byte[] avp = avp(code, join(int32(TGPP), value));
    avp[4] |= (byte) 0x80;
    return avp;
  }

  public static byte[] int32(long value) {
    return ByteBuffer.allocate(4).putInt((int) value).array();
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  private static byte[] origin() {
    return join(
        avp(264, "peer.example.com".getBytes(UTF_8)), avp(296, "example.com".getBytes(UTF_8)));
  }

  private static List<byte[]> members(byte[] group, int code) {
    List<byte[]> values = new ArrayList<>();
    ByteBuffer avps = ByteBuffer.wrap(group);
    for (int at = 0; at < group.length; at += padded(avps.getInt(at + 4) & 0xff_ffff)) {
      if (avps.getInt(at) == code) {
        int start = at + (group[at + 4] < 0 ? 12 : 8);
        values.add(Arrays.copyOfRange(group, start, at + (avps.getInt(at + 4) & 0xff_ffff)));
      }
    }
    return values;
  }

  private static int padded(int length) {
    return (length + 3) & ~3;
  }
}
