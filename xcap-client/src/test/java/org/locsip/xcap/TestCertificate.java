package org.locsip.xcap;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.apache.hc.core5.ssl.SSLContexts;

/** A self-signed certificate for 127.0.0.1 only, and its PEM file as an editor might save it. */
record TestCertificate(SSLContext context, Path caFile) {
  private static final String PASSWORD = "for-tests";

  static TestCertificate in(Path folder) throws Exception {
    Path store = folder.resolve("server.p12");
    List<String> keytool = new ArrayList<>();
    keytool.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool.addAll(
        List.of(
            "-genkeypair -alias xdms -keyalg EC -dname CN=xdms -ext san=ip:127.0.0.1".split(" ")));
    keytool.addAll(List.of("-storepass", PASSWORD, "-keystore", store.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();

    KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    String encoded =
        Base64.getMimeEncoder().encodeToString(keys.getCertificate("xdms").getEncoded());
    Path caFile =
        Files.writeString(
            folder.resolve("ca.pem"),
            "\uFEFF# Our CA\r\n-----BEGIN CERTIFICATE-----\r\n"
                + encoded
                + "\r\n-----END CERTIFICATE-----\r\n\r\n");

    return new TestCertificate(
        SSLContexts.custom().loadKeyMaterial(keys, PASSWORD.toCharArray()).build(), caFile);
  }

  /** On a free port, and not started yet. */
  HttpsServer server() throws IOException {
    HttpsServer server = HttpsServer.create(FakeXdms.freePort(), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(context));
    return server;
  }
}
