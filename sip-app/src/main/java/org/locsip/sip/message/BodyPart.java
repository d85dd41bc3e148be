package org.locsip.sip.message;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Part;

/** One document in a request's body. */
@SuppressWarnings("ArrayRecordComponent")
public record BodyPart(HeaderValue type, SipHeaders headers, byte[] content) {

  /** Without the angle brackets. */
  public @Nullable String contentId() {
    return headers.first("Content-ID").map(HeaderValue::uri).orElse(null);
  }

  /** RFC 3261 20.11: a part that we do not understand is ignored only if its sender allows it. */
  public void refuseUnlessOptional(String accepted) throws SipRefusal {
    String handling =
        headers.first("Content-Disposition").map(field -> field.parameter("handling")).orElse(null);
    if (!"optional".equalsIgnoreCase(handling)) {
      throw new SipRefusal(
          415, "a body of type " + type.token() + " is not supported", Map.of("Accept", accepted));
    }
  }

  /** The content for an XML reader. The charset parameter counts where the document names none. */
  public byte[] xml() throws SipRefusal {
    String charset = type.parameter("charset");
    if (charset == null || charset.equalsIgnoreCase("utf-8") || namesItsEncoding()) {
      return content;
    }
    try {
      return Charset.forName(charset)
          .newDecoder()
          .decode(ByteBuffer.wrap(content))
          .toString()
          .getBytes(StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      throw new SipRefusal(415, "charset " + charset + " is not supported");
    } catch (CharacterCodingException e) {
      throw new SipRefusal(400, "the body is not valid " + charset);
    }
  }

  /** By a byte order mark, by the zeros of UTF-16, or by its XML declaration. */
  private boolean namesItsEncoding() {
    String start =
        new String(content, 0, Math.min(content.length, 100), StandardCharsets.ISO_8859_1);
    return start.matches("(?s)([\\xEF\\xFE\\xFF]|.?\\x00|\\s*<\\?xml[^>]*encoding).*");
  }

  /** As an object to pass on. */
  public Part attachment() {
    return new Part(String.join(",", headers.all("Content-Type")), contentId(), content);
  }
}
