package org.locsip.benchmarks.load;

import java.util.List;

/** A message from the server. Both servers write full header names, in their usual case. */
record ReceivedMessage(String text) {
  private static final List<String> ECHOED =
      List.of("\nVia: ", "\nFrom: ", "\nTo: ", "\nCall-ID: ", "\nCSeq: ");

  boolean isResponse() {
    return text.startsWith("SIP/2.0 ");
  }

  int status() {
    return Integer.parseInt(text, 8, 11, 10);
  }

  String callId() {
    return after("\nCall-ID: ");
  }

  String entityTag() {
    return after("\nSIP-ETag: ");
  }

  long sequence() {
    String cseq = after("\nCSeq: ");
    return Long.parseLong(cseq, 0, cseq.indexOf(' '), 10);
  }

  /** For an error message. */
  String summary() {
    return text.substring(0, text.indexOf('\r')) + " " + after("\nWarning: ");
  }

  String ok() {
    StringBuilder response = new StringBuilder(400).append("SIP/2.0 200 OK\r");
    for (String name : ECHOED) {
      int from = text.indexOf(name);
      response.append(text, from, text.indexOf('\r', from) + 1);
    }
    return response.append("\nContent-Length: 0\r\n\r\n").toString();
  }

  private String after(String name) {
    int from = text.indexOf(name);
    return from < 0 ? "" : text.substring(from + name.length(), text.indexOf('\r', from));
  }
}
