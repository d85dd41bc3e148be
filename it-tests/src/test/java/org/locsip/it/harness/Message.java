package org.locsip.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A SIP message from the server, read without any of the server's own code. */
public record Message(String transport, List<String> head, byte[] body) {
  private static final Pattern POSITION = Pattern.compile("pos>(\\S+) ([^\\s<]+)");

  static Message read(String transport, InputStream in) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    for (int lastFour = 0; lastFour != 0x0d0a0d0a; ) {
      int next = in.read();
      if (next < 0) {
        throw new EOFException();
      }
      head.write(next);
      lastFour = lastFour << 8 | next;
    }
    Message bodiless = new Message(transport, head.toString(UTF_8).strip().lines().toList(), null);
    int length = Integer.parseInt(bodiless.header("Content-Length"));
    return new Message(transport, bodiless.head, in.readNBytes(length));
  }

  public String startLine() {
    return head.get(0);
  }

  public boolean isResponse() {
    return startLine().startsWith("SIP/2.0 ");
  }

  public int status() {
    return Integer.parseInt(startLine().split(" ")[1]);
  }

  public List<String> headers(String name) {
    return head.stream()
        .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
        .map(line -> line.substring(name.length() + 1).strip())
        .toList();
  }

  /** All its lines as one, or null. */
  public String header(String name) {
    return headers(name).isEmpty() ? null : String.join(",", headers(name));
  }

  public String text() {
    return new String(body, UTF_8);
  }

  /** A response to this request. */
  byte[] response(int status, String... headers) {
    StringBuilder text = new StringBuilder("SIP/2.0 " + status + " Answer\r\n");
    for (String name : List.of("Via", "From", "To", "Call-ID", "CSeq")) {
      text.append(name + ": " + header(name) + "\r\n");
    }
    List.of(headers).forEach(header -> text.append(header + "\r\n"));
    return (text + "Content-Length: 0\r\n\r\n").getBytes(UTF_8);
  }

  public String state() {
    return header("Subscription-State");
  }

  public String reason() {
    return header("Locsip-Reason");
  }

  public boolean hasLocation() {
    return text().contains("location-info");
  }

  public double latitude() {
    return coordinate(1);
  }

  public double longitude() {
    return coordinate(2);
  }

  private double coordinate(int group) {
    Matcher position = POSITION.matcher(text());
    if (!position.find()) {
      throw new AssertionError("no position in " + this);
    }
    return Double.parseDouble(position.group(group));
  }

  @Override
  public String toString() {
    return String.join("\n", head) + "\n\n" + text();
  }
}
