package org.locsip.xdms.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.XcapServer;

/** One of several XCAP servers on a database, in this process or in another. */
final class Node {
  private static final String LISTS = "resource-lists/users/sip:alice@example.com/index";

  private final XcapServer server;

  Node(Settings settings, DocumentStore store) {
    this(settings, store, change -> {});
  }

  Node(Settings settings, DocumentStore store, Consumer<DocumentChanged> observer) {
    server = new XcapServer(settings, store, write -> {}, observer);
  }

  /** Starts a process that adds entries 0, 1, 2 and so on, and prints the status of each. */
  static Process startWriter(Map<Setting<?>, Object> settings) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    settings.forEach((setting, value) -> command.add("-D" + setting.property() + "=" + value));
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Node.class.getName()));
    return new ProcessBuilder(command).redirectErrorStream(true).start();
  }

  public static void main(String[] arguments) throws IOException {
    Settings settings = new Settings(new SmallRyeConfigBuilder().addSystemSources().build());
    try (Database database = Database.open(settings)) {
      Node node = new Node(settings, new DocumentStore(database, Clock.systemUTC()));
      node.putList("If-None-Match", "*");
      for (int n = 0; n < 2_000; n++) {
        System.out.println(node.addEntry(n).status());
      }
      // Waits to be killed, or for the test's process to end.
      System.in.read();
    }
  }

  static String entry(int n) {
    return "<entry uri='tel:+" + n + "'/>";
  }

  XcapResponse putList(String condition, String etag) throws IOException {
    return put(
        LISTS,
        "resource-lists",
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'><list/></resource-lists>",
        Map.of(condition.toLowerCase(Locale.ROOT), etag));
  }

  XcapResponse addEntry(int n) throws IOException {
    return put(LISTS + "/~~/*/list/entry[@uri='tel:+" + n + "']", "xcap-el", entry(n), Map.of());
  }

  XcapResponse putService(String owner, String uri) throws IOException {
    return put(
        "rls-services/users/" + owner + "/index",
        "rls-services",
        "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'>"
            + ("<service uri='" + uri + "'><list/></service></rls-services>"),
        Map.of());
  }

  private XcapResponse put(String target, String type, String body, Map<String, String> conditions)
      throws IOException {
    Map<String, String> headers = new HashMap<>(conditions);
    headers.put("content-type", "application/" + type + "+xml");
    return server.answer(
        new Requester.Operator(),
        new XcapRequest(
            "PUT", "", target, headers, new ByteArrayInputStream(body.getBytes(UTF_8))));
  }
}
