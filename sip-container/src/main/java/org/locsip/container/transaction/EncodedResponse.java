package org.locsip.container.transaction;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.javax.sip.message.SIPResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.locsip.container.transport.MessageHead;
import org.locsip.container.transport.MessageHead.Field;
import org.locsip.container.transport.WarningHeader;

/**
 * A response without Via, From, Call-ID and CSeq. Those are the request's (RFC 3261 8.2.6.2), and a
 * retransmission brings them again, so they need not be kept or sent between nodes.
 */
@SuppressWarnings("ArrayRecordComponent")
public record EncodedResponse(byte[] bytes) {

  /** Whichever of the request's fields it has are left out. */
  public static EncodedResponse of(MessageHead response, byte[] body) {
    List<Field> own = new ArrayList<>(response.fields());
    own.removeIf(EncodedResponse::isEchoed);
    return new EncodedResponse(new MessageHead(response.startLine(), own).encode(body));
  }

  public static String statusLine(int status) {
    return "SIP/2.0 " + status + " " + SIPResponse.getReasonPhrase(status);
  }

  /** With a Warning header that names the cause. */
  static EncodedResponse refusal(int status, String cause, List<Field> fields) {
    List<Field> all = new ArrayList<>(fields);
    all.add(new Field("Warning", WarningHeader.of(cause)));
    return of(new MessageHead(statusLine(status), all), new byte[0]);
  }

  /** Written directly: under overload, the less a refusal costs, the more is served. */
  static EncodedResponse unavailable(String to, int retrySeconds, String warning) {
    return new EncodedResponse(
        ("SIP/2.0 503 Service Unavailable\r\nTo: "
                + to
                + "\r\nRetry-After: "
                + retrySeconds
                + "\r\nWarning: "
                + warning
                + "\r\nContent-Length: 0\r\n\r\n")
            .getBytes(UTF_8));
  }

  public int status() {
    return Integer.parseInt(new String(bytes, "SIP/2.0 ".length(), 3, UTF_8));
  }

  /**
   * Another node's, as it is passed upstream. Its being unavailable would say that this node is out
   * of service too, so it becomes 500 (RFC 3261 16.7, step 6), with its Retry-After and Warning. A
   * 503 with a reason phrase of its own is about the request, and every node would give it.
   */
  public EncodedResponse relayed() {
    if (status() != 503) {
      return this;
    }
    String text = new String(bytes, ISO_8859_1);
    String usual = statusLine(503);
    if (!text.regionMatches(true, 0, usual, 0, usual.length())) {
      return this;
    }
    return new EncodedResponse(
        (statusLine(500) + text.substring(text.indexOf("\r\n"))).getBytes(ISO_8859_1));
  }

  /** The response to that request, whose first Via line is replaced by {@code topVia}. */
  byte[] to(MessageHead request, String topVia) {
    StringBuilder text = new StringBuilder(256);
    boolean top = true;
    for (Field field : request.fields()) {
      if (isEchoed(field)) {
        boolean replaced = top && field.is("Via");
        top &= !replaced;
        text.append(field.name()).append(": ").append(replaced ? topVia : field.value());
        text.append("\r\n");
      }
    }
    return with(text.toString().getBytes(UTF_8), new byte[0]);
  }

  byte[] to(UnparsedRequest request, String topVia) {
    return with(("Via: " + topVia + "\r\n").getBytes(UTF_8), request.echoed());
  }

  /** With these lines after the status line. */
  private byte[] with(byte[] first, byte[] second) {
    int line = 1;
    while (bytes[line - 1] != '\n') {
      line++;
    }
    return ByteBuffer.allocate(bytes.length + first.length + second.length)
        .put(bytes, 0, line)
        .put(first)
        .put(second)
        .put(bytes, line, bytes.length - line)
        .array();
  }

  private static boolean isEchoed(Field field) {
    return field.is("Via") || field.is("From") || field.is("Call-ID") || field.is("CSeq");
  }
}
