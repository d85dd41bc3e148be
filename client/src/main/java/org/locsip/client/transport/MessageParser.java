package org.locsip.client.transport;

import gov.nist.javax.sip.header.ContentLength;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.parser.StringMsgParser;
import java.text.ParseException;
import java.util.Arrays;
import java.util.Optional;

/** Parses one message with JAIN-SIP, and keeps its body as the bytes that came. */
final class MessageParser {
  /**
   * A message that can be matched to a transaction.
   *
   * @param whole false if its body is shorter than it says
   */
  record Parsed(SIPMessage message, boolean whole) {}

  private MessageParser() {}

  /** A header that cannot be parsed is left out. */
  static Optional<Parsed> parse(byte[] bytes) {
    int headEnd = headEnd(bytes);
    try {
      SIPMessage message =
          new StringMsgParser()
              .parseSIPMessage(
                  Arrays.copyOf(bytes, headEnd), false, false, (e, in, kind, header, all) -> {});
      if (message == null
          || message.getTopmostVia() == null
          || message.getCallId() == null
          || message.getCSeq() == null
          || message.getFrom() == null
          || message.getTo() == null
          || message.getFirstLine() == null) {
        return Optional.empty();
      }
      int rest = bytes.length - headEnd;
      // RFC 3261 18.3: in a datagram it may be missing, which JAIN-SIP shows as 0.
      int declared =
          message.getContentLength() instanceof ContentLength header
              ? header.getContentLength()
              : 0;
      int length = declared == 0 ? rest : Math.min(declared, rest);
      if (length > 0 && (declared > 0 || message.getContentTypeHeader() != null)) {
        message.setMessageContent(Arrays.copyOfRange(bytes, headEnd, headEnd + length));
      }
      return Optional.of(new Parsed(message, declared <= rest));
    } catch (ParseException | RuntimeException e) {
      // Its faults quote the whole message, so they go nowhere.
      return Optional.empty();
    }
  }

  private static int headEnd(byte[] bytes) {
    for (int at = 3; at < bytes.length; at++) {
      if (bytes[at] == '\n' && bytes[at - 1] == '\r' && bytes[at - 2] == '\n') {
        return at + 1;
      }
    }
    return bytes.length;
  }
}
