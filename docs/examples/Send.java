import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.PortUnreachableException;
import java.net.SocketTimeoutException;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Plays the steps on standard input against a server on this machine, over UDP, and prints what
 * comes back; with -v, in full. A line "---" ends a step. A step is one of:
 *
 * <ul>
 *   <li>a SUBSCRIBE or PUBLISH, less the headers that only carry it, such as Via and Call-ID;
 *   <li>"REFRESH", with headers and a body, for a SUBSCRIBE in the last dialog;
 *   <li>"WAIT" and a number of seconds.
 * </ul>
 *
 * <p>$ETAG stands for the last NOTIFY's entity tag. Whatever the steps began is ended afterwards.
 */
final class Send {
  private static final int PATIENCE_MILLIS = 30_000;

  private final DatagramSocket socket = new DatagramSocket();
  private final Set<String> seen = new HashSet<>();
  private final Set<String> endedCalls = new HashSet<>();
  private final String tag = UUID.randomUUID().toString();
  private final boolean verbose;
  private String subscription = "";
  private String publication = "";
  private String entityTag = "";
  private String response = "";
  private boolean unsubscribed;
  private boolean tidying;
  private int notifies;
  private int sequence;

  private Send(boolean verbose) throws IOException {
    this.verbose = verbose;
    int port = Integer.parseInt(System.getenv().getOrDefault("LOCSIP_SIP_PORT", "5060"));
    socket.connect(InetAddress.getLoopbackAddress(), port);
  }

  public static void main(String[] arguments) throws IOException {
    Send send = new Send(arguments.length > 0 && arguments[0].equals("-v"));
    try {
      for (String step : new String(System.in.readAllBytes(), UTF_8).split("(?m)^---$")) {
        send.play(step.strip());
      }
      send.tidyUp();
    } catch (PortUnreachableException | SocketTimeoutException e) {
      System.err.println("No answer from port " + send.socket.getPort() + ": is the server up?");
      System.exit(1);
    }
  }

  private void play(String step) throws IOException {
    String[] parts = (step.replace("$ETAG", entityTag) + "\n\n").split("\n\n", 2);
    String[] lines = (parts[0] + "\n").split("\n", 2);
    String[] words = lines[0].split(" ");
    String body = parts[1].strip();
    switch (words[0]) {
      case "" -> {}
      case "WAIT" -> listen(Integer.parseInt(words[1]) * 1_000, () -> false);
      case "REFRESH" -> request(subscription + lines[1], body);
      case "PUBLISH" ->
          request(dialog(words, lines[1]) + header("SIP-If-Match", publication), body);
      default -> request(dialog(words, lines[1]), body);
    }
  }

  private String dialog(String[] words, String headers) {
    return "%1$s %2$s SIP/2.0\nTo: <%2$s>\nFrom: <sip:example@invalid>;tag=%3$s\nCall-ID: %4$s\n%5$s"
        .formatted(words[0], words[1], tag, UUID.randomUUID(), headers);
  }

  private void request(String head, String body) throws IOException {
    String method = head.split(" ")[0];
    String here = "127.0.0.1:" + socket.getLocalPort();
    String carriage =
        "Via: SIP/2.0/UDP %s;branch=z9hG4bK%s\nCSeq: %d %s\nContact: <sip:%1$s>\n"
            .formatted(here, UUID.randomUUID(), ++sequence, method);
    int before = notifies;
    response = "";
    send(head + carriage, body);
    await(() -> !response.isEmpty());
    if (response.startsWith("SIP/2.0 2")) {
      String start = head.lines().findFirst().orElseThrow() + "\n";
      String same = header("From", head) + header("Call-ID", head);
      String asserted = header("P-Asserted-Identity", head);
      if (method.equals("PUBLISH")) {
        String match = "SIP-If-Match: " + find("(?m)^SIP-ETag: (\\S+)", response) + "\n";
        publication = start + header("To", head) + same + asserted + match;
      } else {
        subscription = start + header("To", response) + same + asserted;
        unsubscribed = header("Expires", response).equals("Expires: 0\n");
        // A one-time fetch may wait for a later step's fix, and a 204 brings no NOTIFY.
        await(() -> unsubscribed || response.startsWith("SIP/2.0 204") || notifies > before);
      }
    }
    listen(tidying ? 0 : 400, () -> false);
  }

  private void await(BooleanSupplier done) throws IOException {
    if (!listen(PATIENCE_MILLIS, done)) {
      throw new SocketTimeoutException();
    }
  }

  /** Takes what comes until it is done, or else for that time, and then gives false. */
  private boolean listen(int millis, BooleanSupplier done) throws IOException {
    long end = System.currentTimeMillis() + millis;
    while (!done.getAsBoolean()) {
      DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
      try {
        socket.setSoTimeout((int) Math.max(1, end - System.currentTimeMillis()));
        socket.receive(packet);
      } catch (SocketTimeoutException e) {
        return false;
      }
      take(new String(packet.getData(), 0, packet.getLength(), UTF_8).replace("\r", ""));
    }
    return true;
  }

  private void take(String message) throws IOException {
    boolean notify = message.startsWith("NOTIFY");
    if (notify) {
      send("SIP/2.0 200 OK\n" + header("(?:Via|From|To|Call-ID|CSeq)", message), "");
    }
    if (!seen.add(header("Via", message))) {
      return;
    }
    if (notify) {
      notifies++;
      entityTag = find("(?m)^SIP-ETag: (\\S+)", message);
      if (message.contains("Subscription-State: terminated")) {
        endedCalls.add(header("Call-ID", message));
      }
    } else {
      response = message;
    }
    if (!tidying || (notify && !endedCalls.contains(header("Call-ID", message)))) {
      System.out.print(verbose ? message + "\n" : summary(message));
    }
  }

  private static String summary(String message) {
    if (message.startsWith("SIP/")) {
      boolean published = message.startsWith("SIP/2.0 200") && message.contains(" PUBLISH\n");
      String status = find("^SIP/2.0 (.*)", message);
      return published
          ? ""
          : (status + " " + find("Warning: \\S+ \\S+ (.*)", message)).strip() + "\n";
    }
    String state = find("Subscription-State: (.*)", message).replaceAll(";expires=\\d+", "");
    String body = message.split("\n\n", 2)[1];
    String shown =
        find("(?:pos|A3)>([^<]+)", body) + " " + find("<instance[^>]* reason=\"(.*?)\"", body);
    String content = body.isEmpty() ? "no body" : shown.isBlank() ? "no location" : shown.strip();
    return "NOTIFY %s [%s] %s%n".formatted(find("Locsip-Reason: (.*)", message), state, content);
  }

  /** A subscription's last NOTIFY follows all the others, so none that is late goes unseen. */
  private void tidyUp() throws IOException {
    String end = "Event: presence\nExpires: 0\n";
    BooleanSupplier over = () -> endedCalls.contains(header("Call-ID", subscription));
    if (!subscription.isEmpty() && !over.getAsBoolean()) {
      if (!unsubscribed) {
        tidying = true;
        request(subscription + end, "");
      }
      listen(PATIENCE_MILLIS, () -> !unsubscribed || over.getAsBoolean());
    }
    tidying = true;
    if (!publication.isEmpty()) {
      request(publication + end, "");
    }
  }

  private void send(String head, String body) throws IOException {
    String length = "Content-Length: " + body.replace("\n", "\r\n").getBytes(UTF_8).length;
    byte[] bytes = (head + length + "\n\n" + body).replace("\n", "\r\n").getBytes(UTF_8);
    socket.send(new DatagramPacket(bytes, bytes.length));
  }

  private static String header(String name, String message) {
    String head = message.split("\n\n", 2)[0];
    return String.join(
        "",
        head.lines().filter(line -> line.matches(name + ":.*")).map(line -> line + "\n").toList());
  }

  /** Every match's first group, joined by commas. */
  private static String find(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    return String.join(", ", matcher.results().map(found -> found.group(1)).toList());
  }
}
