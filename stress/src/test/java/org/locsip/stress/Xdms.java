package org.locsip.stress;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import org.locsip.settings.Settings;
import org.locsip.xdms.Requester;
import org.locsip.xdms.XcapRequest;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.XcapServer;
import org.locsip.xdms.store.Database;
import org.locsip.xdms.store.DocumentStore;
import org.locsip.xdms.usage.Usage;

/** The XCAP server on a database of its own, without HTTP. An operator asks. */
public final class Xdms implements AutoCloseable {
  public static final String LISTS = "resource-lists/users/sip:alice@example.com/index";
  public static final String SERVICES = "rls-services/users/sip:alice@example.com/index";
  public static final String RULES =
      "org.openmobilealliance.loc-rules/users/sip:alice@example.com/loc-rules";

  private final Path data;
  private final Database database;
  private final XcapServer server;

  public Xdms() throws IOException {
    data = Files.createTempDirectory("locsip-xdms");
    Settings settings =
        new Settings(
            new SmallRyeConfigBuilder()
                .withDefaultValue(Settings.DATA.property(), data.toString())
                .build());
    database = Database.open(settings);
    server =
        new XcapServer(
            settings, new DocumentStore(database, Clock.systemUTC()), write -> {}, news -> {});
  }

  public XcapResponse get(String target) throws IOException {
    return send("GET", target, new byte[0]);
  }

  public XcapResponse put(String target, byte[] body) throws IOException {
    return send("PUT", target, body);
  }

  public XcapResponse delete(String target) throws IOException {
    return send("DELETE", target, new byte[0]);
  }

  public static String text(XcapResponse response) {
    return new String(response.body(), UTF_8);
  }

  private XcapResponse send(String method, String target, byte[] body) throws IOException {
    return server.answer(
        new Requester.Operator(),
        new XcapRequest(
            method,
            "http://xcap.example.com/xcap-root",
            target,
            Map.of("content-type", mediaType(target)),
            new ByteArrayInputStream(body)));
  }

  private static String mediaType(String target) {
    if (target.contains("/~~/")) {
      return target.contains("/@") ? "application/xcap-att+xml" : "application/xcap-el+xml";
    }
    return Usage.of(target.split("/", 2)[0]).map(Usage::mediaType).orElse("text/xml");
  }

  @Override
  public void close() throws IOException {
    database.close();
    PathUtils.deleteDirectory(data);
  }
}
