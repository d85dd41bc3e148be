package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Curl;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.HttpsRoutes;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;

/**
 * nginx with the shipped file, in which only addresses and paths are changed. The server trusts
 * nginx's address, against the manual's advice, so that only the file keeps assertions out.
 */
@ExtendWith(ArquillianExtension.class)
class NginxIT {
  private static final String MAIN_CONFIGURATION =
      """
      daemon off;
      master_process off;
      pid nginx.pid;
      error_log error.log info;
      events {}
      http {
        access_log default.log;
        client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
        uwsgi_temp_path temp; scgi_temp_path temp;
        include locsip.conf;
      }
      """;

  @TempDir Path folder;
  private Process nginx;
  private Curl curl;

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear("locsip.http.trusted.peers=127.0.0.1");
  }

  @AfterEach
  void stop() {
    if (nginx != null) {
      nginx.destroyForcibly().onExit().join();
    }
  }

  @Test
  void theConsoleXcapAndTrackersWorkAndNoLogHoldsATokenOrAPlace() throws Exception {
    start(WildFly.HTTP_PORT);
    HttpsRoutes routes = new HttpsRoutes(curl, WildFly.DATA);
    routes.assertConsoleWorks();
    routes.assertSubscriberPageWorks();
    routes.assertXcapWorksWithDigestAndRawSelectors();
    routes.assertApiWorks();
    String report = routes.assertTrackerWorks();
    stop();

    // With the server down, nginx has an error to log. The socket is bound, and does not listen.
    try (Socket down = new Socket()) {
      down.bind(new InetSocketAddress("127.0.0.1", 0));
      start(down.getLocalPort());
      assertThat(curl.send(report).status()).isEqualTo(502);
      // nginx logs a request after its answer, but before it reads the next.
      curl.send("/");
    }
    String logs = "";
    for (String name : List.of("locsip.log", "default.log", "error.log", "output.txt")) {
      logs += Files.readString(folder.resolve(name));
    }
    assertThat(logs)
        .contains("trackers 200", "trackers 502", "xcap 201")
        .doesNotContain(report.substring(report.indexOf("id=") + 3), "48.2082", "example.com/");
  }

  @Test
  void anAssertedIdentityIsRemoved() throws Exception {
    start(WildFly.HTTP_PORT);
    String alice = "sip:alice@example.com";
    // This goes straight to the server, with the same assertion.
    Http.putRules(alice, Xml.allow("sip:bob@example.com"));
    for (String header : List.of("X-XCAP-Asserted-Identity", "x-3gpp-asserted-identity")) {
      assertThat(
              curl.send("/xcap-root/" + Http.rulesPath(alice), "-H", header + ": " + alice)
                  .status())
          .isEqualTo(401);
      assertThat(curl.send("/me/api/session", "-H", header + ": " + alice).status()).isEqualTo(401);
    }
  }

  @Test
  void theLocalRoutesAreNotPassedOnHoweverTheyAreSpelled() throws Exception {
    start(WildFly.HTTP_PORT);
    for (String path :
        List.of(
            "/metrics",
            "/health/ready",
            "/xcap-root/database-copy",
            "/xcap-root/database-copy;x/users/",
            "/xcap-root/%64atabase-copy",
            "/xcap-root/a/users/../../database-copy",
            "/trackers/../metrics",
            "/trackers/..;/metrics",
            "/trackers/%2e%2E/metrics",
            "/trackers/..\\metrics",
            "/metrics;/../trackers/",
            "/console/..;x/health/live")) {
      Curl.Answer answer = curl.send(path);
      assertThat(answer.status()).as(path).isEqualTo(404);
      assertThat(answer.text()).as("nginx's own answer to " + path).contains("<center>nginx");
    }
  }

  private void start(int serverPort) throws Exception {
    Tools.require("nginx");
    int port = Ports.free();
    Certificates.Identity identity = new Certificates().issue("ls.example.com");
    String site = Files.readString(WildFly.PROJECT.resolve("ear/src/main/release/etc/nginx.conf"));
    Map<String, String> edits =
        Map.of(
            "listen 443",
            "listen 127.0.0.1:" + port,
            "/etc/letsencrypt/live/ls.example.com/fullchain.pem",
            identity.certificate().toString(),
            "/etc/letsencrypt/live/ls.example.com/privkey.pem",
            identity.key().toString(),
            "/var/log/nginx/",
            "",
            "127.0.0.1:8080",
            "127.0.0.1:" + serverPort);
    for (Map.Entry<String, String> edit : edits.entrySet()) {
      assertThat(site).containsOnlyOnce(edit.getKey());
      site = site.replace(edit.getKey(), edit.getValue());
    }
    Files.writeString(folder.resolve("locsip.conf"), site);
    Path main = Files.writeString(folder.resolve("nginx.conf"), MAIN_CONFIGURATION);
    Path output = folder.resolve("output.txt");
    nginx =
        new ProcessBuilder("nginx", "-p", folder + "/", "-e", "stderr", "-c", main.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    assertThat(Tools.getsReady(nginx, 60, () -> listens(port)))
        .as(Files.readString(output))
        .isTrue();
    curl = new Curl("https://127.0.0.1:" + port, identity.authority(), folder);
  }

  private static boolean listens(int port) {
    try (Socket socket = new Socket("127.0.0.1", port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }
}
