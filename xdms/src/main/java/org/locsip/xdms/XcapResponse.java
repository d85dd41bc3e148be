package org.locsip.xdms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.Map;

/**
 * An HTTP response.
 *
 * @param headers a header that stands on several lines has a line end between its values
 */
@SuppressWarnings("ArrayRecordComponent") // It is written out once, and never compared.
public record XcapResponse(int status, Map<String, String> headers, byte[] body) {

  static XcapResponse empty(int status) {
    return new XcapResponse(status, Map.of(), new byte[0]);
  }

  static XcapResponse of(int status, String mediaType, byte[] body) {
    return new XcapResponse(status, Map.of("Content-Type", mediaType), body);
  }

  /** A refusal that XCAP has no document for, with its cause in one line of text. */
  public static XcapResponse refusal(int status, String cause) {
    XcapResponse response = of(status, "text/plain;charset=UTF-8", (cause + "\n").getBytes(UTF_8));
    return status == 503 ? response.with("Retry-After", "2") : response;
  }

  public XcapResponse with(String header, String value) {
    Map<String, String> all = new HashMap<>(headers);
    all.put(header, value);
    return new XcapResponse(status, Map.copyOf(all), body);
  }

  XcapResponse tagged(String etag) {
    return with("ETag", '"' + etag + '"');
  }
}
