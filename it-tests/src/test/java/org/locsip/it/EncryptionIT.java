package org.locsip.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.it.harness.Xml.circle;
import static org.locsip.it.harness.Xml.point;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v2CRLBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.client.Filter;
import org.locsip.client.LocationClient;
import org.locsip.client.LocationEvent;
import org.locsip.client.MilenageSim;
import org.locsip.client.Query;
import org.locsip.client.Sim;
import org.locsip.enablers.bsf.TestBsf;
import org.locsip.enablers.diameter.TestPeer;
import org.locsip.it.harness.AlertRules;
import org.locsip.it.harness.Certificates;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.Message;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.OtherServer;
import org.locsip.it.harness.Pcscf;
import org.locsip.it.harness.Peer;
import org.locsip.it.harness.Ports;
import org.locsip.it.harness.Publisher;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Tools;
import org.locsip.it.harness.Tshark;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;
import org.locsip.it.harness.Xml;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** LOCSIP 6.2 on the wire. Only xmlsec1 decrypts here, and xmllint judges what comes out. */
class EncryptionIT extends OnTheWire {
  private static final String DAVE = "sip:dave@example.com";
  private static final String FENCE = Xml.triggers(Xml.enterOrExit(circle(2.5, 0, 1_000)));
  private static final String KEY_ID = "application/location-gbakey-id+xml";
  private static final HexFormat HEX = HexFormat.of();
  private static final byte[] KS_NAF =
      HEX.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");
  private static final byte[] LEK = HEX.parseHex("bc21db049593374e43361e40ba0041da");
  private static final Certificates TLS = new Certificates();
  private static final int NEAR_TLS = Ports.free();
  private static final int FAR_TLS = Ports.free();

  private static TestBsf bsf;
  private static Path folder;
  private static X509Bundle bobs;
  private static X509Bundle daves;
  private static X509Bundle ourDomains;
  private static Path crl;

  private final List<byte[]> documents = new ArrayList<>();

  @TempDir Path scratch;

  @Deployment(testable = false)
  static EnterpriseArchive ear() throws Exception {
    Certificates authority = new Certificates();
    Certificates.Identity naf = authority.issue("ls.example.com");
    bsf = new TestBsf(new TestPeer(authority.issue("bsf.example.com").context()));
    folder = Files.createTempDirectory(WildFly.PROJECT.resolve("it-tests/target"), "watchers");
    bobs = certificate(BOB, 3600);
    daves = certificate(DAVE, 3600);
    Files.writeString(folder.resolve("bob.pem"), bobs.getCertificatePEM());
    Files.writeString(folder.resolve("dave.pem"), daves.getCertificatePEM());
    List<String> settings = domain("example.com", NEAR_TLS, "far.example", FAR_TLS, folder);
    ourDomains = certificate("sip:example.com", 3600);
    Path key = Files.writeString(folder.resolve(".domain.key"), ourDomains.getPrivateKeyPEM());
    crl = revoke(folder.resolve(".crl"), bobs);
    settings.add("locsip.encryption.keys=" + key);
    settings.add("locsip.encryption.crl=" + crl);
    settings.add("locsip.bsf.peers=aaas://" + bsf.peer().hostAndPort());
    settings.add("locsip.diameter.tls.certificate=" + naf.certificate());
    settings.add("locsip.diameter.tls.key=" + naf.key());
    settings.add("locsip.diameter.tls.ca.file=" + naf.authority());
    return WildFly.ear(settings.toArray(String[]::new));
  }

  private static List<String> domain(String own, int port, String other, int itsPort, Path pems) {
    List<String> settings = new ArrayList<>(TLS.issue(own).settings(port));
    settings.add("locsip.local.domains=" + own);
    settings.add("locsip.peer.domains=" + other + "=sips:127.0.0.1:" + itsPort);
    settings.add("locsip.policy.default=allow");
    settings.add("locsip.encryption.certificates=" + pems);
    return settings;
  }

  private static X509Bundle certificate(String watcher, int secondsLeft) throws Exception {
    return new CertificateBuilder()
        .rsa2048()
        .subject("CN=watcher")
        .addSanUriName(watcher)
        .setIsCertificateAuthority(true)
        .notBefore(Instant.now().minusSeconds(7200))
        .notAfter(Instant.now().plusSeconds(secondsLeft))
        .buildSelfSigned();
  }

  /** Writes a CRL. All the certificates here have the same name as their issuer. */
  private static Path revoke(Path file, X509Bundle issuer, X509Bundle... revoked) throws Exception {
    Date now = Date.from(Instant.now());
    X509v2CRLBuilder list = new JcaX509v2CRLBuilder(issuer.getCertificate(), now);
    for (X509Bundle each : revoked) {
      list.addCRLEntry(each.getCertificate().getSerialNumber(), now, CRLReason.keyCompromise);
    }
    ContentSigner signer =
        new JcaContentSignerBuilder("SHA256withRSA").build(issuer.getKeyPair().getPrivate());
    return Files.write(file, list.build(signer).getEncoded());
  }

  @BeforeEach
  void placeAlice() {
    phone.publish(Xml.pidf(point(48.2082, 16.3738), "<gp:method>Cell-ID</gp:method>", ""));
  }

  @AfterEach
  void theDocumentsAreValidBeforeAndAfterDecryption() throws Exception {
    if (!documents.isEmpty()) {
      Tools.assertValid("pidf-lo-all.xsd", documents, scratch);
    }
  }

  @AfterAll
  static void stopBsf() {
    bsf.close();
  }

  @Test
  void eachNotifyDecryptsAloneAndOnlyForAWatcherWithACertificate() throws Exception {
    Watch watch = peer.subscribe(subscribe().asking(FENCE));
    Message first = watch.next();
    assertThat(first.text()).contains("#aes128-cbc", "#rsa-1_5").doesNotContain("Cell-ID");
    assertThat(opened(first, bobs)).contains(">48.2082 16.3738<", ">Cell-ID<");
    phone.at(point(2.5, 0));
    assertThat(opened(watch.next(), bobs)).contains(">2.5 0<", "reason=\"enter;1=inside\"");

    Message toDave = peer.fetch(Request.subscribe(alice, DAVE));
    assertThat(opened(toDave, daves)).contains(">2.5 0<");
    Message carols = peer.fetch(Request.subscribe(alice, CAROL));
    assertThat(carols.latitude()).isEqualTo(2.5);
    assertThat(toDave.header("SIP-ETag")).isNotNull().isEqualTo(carols.header("SIP-ETag"));
    assertThat(metric("locsip_encryption_seconds_count{key=\"certificate\"}")).isGreaterThan(2);
  }

  @Test
  void theEntityTagStillSavesANotify() {
    Watch watch = peer.subscribe(subscribe());
    String tag = watch.next().header("SIP-ETag");
    assertThat(peer.send(watch.refresh().with("Suppress-If-Match", tag)).status()).isEqualTo(204);
  }

  @Test
  void aWatcherWhoHidesFromTheTargetGetsNoClearText() throws Exception {
    String anonymous = "<oma:anonymous-request/>";
    Http.putRules(alice, Xml.rule("anybody", anonymous, "allow", Xml.EVERYTHING));
    assertThat(opened(peer.fetch(subscribe().with("Privacy", "id")), bobs)).contains("48.2082");
  }

  @Test
  void eachListMemberIsEncrypted() throws Exception {
    String erin = newUser();
    new Publisher(peer, erin).at(point(7.5, 0));
    Watch watch = peer.subscribe(Request.subscribeToList(BOB).asking(Xml.list(alice, erin), FENCE));
    assertThat(opened(watch.next(), bobs)).contains(">48.2082 16.3738<", ">7.5 0<");
    phone.at(point(2.5, 0));
    assertThat(opened(watch.next(), bobs)).contains(">2.5 0<", "enter;1=inside");
  }

  @Test
  void anExpiredCertificateEndsAndRefusesSubscriptionsUntilItIsRenewed() throws Exception {
    String erin = newUser();
    Path file = folder.resolve("erin.pem");
    X509Bundle valid = certificate(erin, 3600);
    Watch watch = peer.subscribe(Request.subscribe(alice, erin)).started();
    Files.writeString(file, valid.getCertificatePEM());
    awaitMetric("locsip_encryption_watchers", 3);
    phone.at(point(3.5, 0));
    assertThat(opened(watch.next(), valid)).contains(">3.5 0<");

    Files.writeString(file, certificate(erin, -60).getCertificatePEM());
    awaitMetric("locsip_encryption_watchers_unusable", 1);
    assertRefused(peer.send(Request.subscribe(alice, erin)), 403, "expired at");
    assertRefused(
        peer.send(Request.subscribeToList(erin).asking(Xml.list(alice))), 403, "expired at");
    phone.at(point(4.5, 0));
    Message last = watch.next();
    assertThat(last.state()).startsWith("terminated");
    assertThat(last.hasLocation()).isFalse();

    Files.writeString(file, valid.getCertificatePEM());
    awaitMetric("locsip_encryption_watchers_unusable", 0);
    assertThat(opened(peer.fetch(Request.subscribe(alice, erin)), valid)).contains(">4.5 0<");
  }

  @Test
  void aRevokedWatcherGetsNothingMoreAndAnUnreadableCrlStopsEveryCertificate() throws Exception {
    Watch watch = peer.subscribe(Request.subscribe(alice, DAVE));
    assertThat(opened(watch.next(), daves)).contains("48.2082");
    try {
      revoke(crl, bobs, daves);
      awaitMetric("locsip_encryption_watchers_unusable", 1);
      phone.at(point(4.5, 0));
      Message last = watch.next();
      assertThat(last.state()).startsWith("terminated");
      assertThat(last.text()).isEmpty();
      assertRefused(peer.send(Request.subscribe(alice, DAVE)), 403, "has been revoked");

      Files.writeString(crl, "damaged");
      awaitMetric("locsip_encryption_faulty_files", 1);
      Message refusal = peer.send(subscribe());
      assertRefused(refusal, 500, "cannot read its CRL");
      assertThat(refusal.header("Retry-After")).isNotNull();
      assertThat(peer.fetch(Request.subscribe(alice, CAROL)).latitude()).isEqualTo(4.5);
    } finally {
      revoke(crl, bobs);
      awaitMetric("locsip_encryption_watchers_unusable", 0);
      awaitMetric("locsip_encryption_faulty_files", 0);
    }
  }

  @Test
  void aRemovedCertificateGivesNoClearTextUntilTheOperatorDeletesTheWatchersLine()
      throws Exception {
    String erin = newUser();
    double listed = metric("locsip_encryption_watchers");
    Path file =
        Files.writeString(folder.resolve("gone.pem"), certificate(erin, 3600).getCertificatePEM());
    awaitMetric("locsip_encryption_watchers", listed + 1);

    Files.delete(file);
    awaitMetric("locsip_encryption_watchers_unusable", 1);
    assertRefused(peer.send(Request.subscribe(alice, erin)), 403, "has been removed");
    assertRefused(
        peer.send(Request.subscribeToList(erin).asking(Xml.list(alice))), 403, "has been removed");

    Path lines = WildFly.DATA.resolve("keys/encrypted-watchers");
    Files.writeString(lines, Files.readString(lines).replace(erin + "\n", ""));
    awaitMetric("locsip_encryption_watchers", listed);
    assertThat(peer.fetch(Request.subscribe(alice, erin)).latitude()).isEqualTo(48.2082);
  }

  @Test
  void whileANewFileCannotBeReadNoClearSubscriptionBegins() throws Exception {
    Path file = Files.writeString(folder.resolve("new.pem"), "-----BEGIN CERTIFICATE-----\nMIIC");
    try {
      awaitMetric("locsip_encryption_faulty_files", 1);
      assertRefused(peer.send(Request.subscribe(alice, CAROL)), 500, "cannot be read");
      assertThat(opened(peer.fetch(subscribe()), bobs)).contains("48.2082");
    } finally {
      Files.delete(file);
      awaitMetric("locsip_encryption_faulty_files", 0);
    }
    assertThat(peer.fetch(Request.subscribe(alice, CAROL)).latitude()).isEqualTo(48.2082);
  }

  @Test
  void aTerminalGetsItsLekForAsLongAsTheBsfSaysAndCanChangeIt() throws Exception {
    String first = bootstrapped("Zmlyc3Q=", new byte[32], 300);
    String second = bootstrapped("c2Vjb25k", KS_NAF, 3600);
    Watch watch = peer.subscribe(withKey(Request.subscribe(alice, CAROL), first));
    assertThat(Integer.parseInt(watch.accepted().header("Expires"))).isBetween(1, 300);
    assertThat(watch.next().text()).contains(">" + first + "<");
    assertThat(Integer.parseInt(peer.ok(watch.refresh()).header("Expires"))).isBetween(1, 300);
    assertThat(watch.next().text()).contains(">" + first + "<");

    assertThat(peer.ok(withKey(watch.refresh(), second)).header("Expires")).isEqualTo("600");
    assertThat(opened(watch.next(), second)).contains(">48.2082 16.3738<");
    phone.at(point(3.5, 0));
    assertThat(opened(watch.next(), second)).contains(">3.5 0<");

    int questions = bsf.peer().requests().size();
    assertThat(opened(peer.fetch(carolsList(second)), second)).contains(">3.5 0<");
    assertThat(bsf.peer().requests()).hasSize(questions);
  }

  @Test
  void aListServerWithoutABsfPassesOnTheBtidAndTheCipherText() throws Exception {
    String first = bootstrapped("bGlzdDE=", new byte[32], 3600);
    String second = bootstrapped("bGlzdDI=", KS_NAF, 3600);
    List<String> settings =
        List.of("locsip.roles=rls", "locsip.core.route=sip:127.0.0.1:" + WildFly.SIP_PORT);
    try (OtherServer rls = new OtherServer(settings);
        Peer terminal = Peer.udpTo(rls.sipPort)) {
      Watch watch = terminal.subscribe(carolsList(first));
      assertThat(withLocation(watch).text()).contains(">" + first + "<");

      terminal.ok(withKey(watch.refresh(), second));
      Message notify = watch.next();
      assertThat(opened(notify.text().contains(second) ? notify : watch.next(), second))
          .contains(">48.2082 16.3738<");
      phone.at(point(3.5, 0));
      assertThat(opened(watch.next(), second)).contains(">3.5 0<");

      assertThat(terminal.fetch(carolsList("bm8=@bsf.example.com")).text())
          .contains("rejected")
          .doesNotContain("<presence");
    }
  }

  private Request carolsList(String btid) {
    String parts =
        "--b\r\nContent-Type: application/resource-lists+xml\r\n\r\n%s\r\n--b\r\nContent-Type: %s\r\n\r\n<id>%s</id>\r\n--b--\r\n"
            .formatted(Xml.list(alice), KEY_ID, btid);
    return Request.subscribeToList(CAROL).body("multipart/mixed;boundary=b", parts);
  }

  @Test
  void aTerminalRegistersByAkaSubscribesCompressedAndDecryptsACrossing() throws Exception {
    BlockingQueue<LocationEvent> events = new LinkedBlockingQueue<>();
    Sim sim = new MilenageSim(HEX.parseHex(Pcscf.KEY), HEX.parseHex(Pcscf.OPC), 0);
    Filter fence = Filter.empty().fence("depot", new Shape.Circle(new Position(2.5, 0), 1_000));
    try (Pcscf core = new Pcscf(CAROL)) {
      try (LocationClient terminal =
          LocationClient.builder(core.uri(), "sip:001010000000001@example.com")
              .login("001010000000001@example.com", sim)
              .decryptWith(bootstrapped("dGVybWluYWw=", new byte[32], 3600), new byte[32])
              .open()) {
        assertThat(terminal.identities()).containsExactly(CAROL);
        terminal.watch(Query.of(alice).filter(fence), events::add);
        assertThat(events.poll(30, TimeUnit.SECONDS)).isInstanceOf(LocationEvent.Located.class);
        String renewed = bootstrapped("cmVuZXdlZA==", KS_NAF, 3600);
        terminal.renewKey(renewed, KS_NAF);
        phone.at(point(2.5, 0));
        LocationEvent event;
        do {
          event = events.poll(30, TimeUnit.SECONDS);
        } while (event instanceof LocationEvent.Located);
        assertThat(event).isInstanceOf(LocationEvent.Entered.class);
        assertThat(((LocationEvent.Entered) event).fix().shape())
            .isEqualTo(new Shape.Point(new Position(2.5, 0)));
      }
      assertThat(core.isRegistered()).isFalse();
      assertThat(core.toTerminal)
          .filteredOn(passed -> passed.message().hasLocation())
          .isNotEmpty()
          .allSatisfy(
              passed ->
                  assertThat(passed.message().toString())
                      .contains("EncryptedData")
                      .doesNotContain("pos>", "depot"));
      int plain =
          core.fromTerminal.stream().mapToInt(each -> each.message().toString().length()).sum();
      int compressed = core.fromTerminal.stream().mapToInt(each -> each.datagram().length).sum();
      assertThat(compressed).isLessThan(plain * 2 / 3);
      assertThat(
              Tshark.sipIn(
                  core.fromTerminal.stream().map(Pcscf.Passed::datagram).toList(), scratch))
          .containsExactlyElementsOf(
              core.fromTerminal.stream().map(each -> each.message().header("CSeq")).toList());
    }
  }

  @Test
  void aBtidThatGivesNoKeyIsRefused() {
    String carols = bootstrapped("Y2Fyb2w=", KS_NAF, 3600);
    String expired = bootstrapped("b2xk", KS_NAF, -60);
    assertRefused(peer.send(withKey(subscribe(), carols)), 403, "does not name this watcher");
    assertRefused(peer.send(withKey(Request.subscribe(alice, CAROL), expired)), 403, "expired");
    assertRefused(peer.send(withKey(subscribe(), "bm8=@bsf.example.com")), 403, "unknown");
    assertRefused(peer.send(withKey(subscribe(), "")), 488, "B-TID");
    bsf.peer().answer(TestPeer.SUCCESS);
    try {
      assertRefused(peer.send(withKey(subscribe(), "bm8=@bsf.example.com")), 500, "BSF");
    } finally {
      bsf.peer().answer(bsf::answer);
    }
  }

  /** The far server has Bob's certificate and our domain's. For Dave, ours encrypts anew. */
  @Test
  void betweenDomainsTheTargetsServerEncryptsOrElseTheWatchers() throws Exception {
    Path farFolder = Files.createDirectory(scratch.resolve("far"));
    Files.writeString(farFolder.resolve("bob.pem"), bobs.getCertificatePEM());
    List<String> settings = domain("far.example", FAR_TLS, "example.com", NEAR_TLS, farFolder);
    Files.writeString(farFolder.resolve("domain.pem"), ourDomains.getCertificatePEM());
    Path farCrl = revoke(scratch.resolve("far.crl"), bobs);
    settings.add("locsip.encryption.crl=" + farCrl);
    settings.add("locsip.encryption.cipher=aes128-gcm");
    String fay = "sip:fay@far.example";
    try (OtherServer far = new OtherServer(settings);
        Peer farPeer = Peer.udpTo(far.sipPort)) {
      Publisher faysPhone = new Publisher(farPeer, fay);
      faysPhone.at(point(5.5, 0));
      Watch watch = peer.subscribe(Request.subscribe(fay, BOB).asking(FENCE));
      Message first = withLocation(watch);
      assertThat(first.text()).contains("#aes128-gcm", "#rsa-oaep-mgf1p");
      assertThat(opened(first, bobs)).contains(">5.5 0<");
      faysPhone.at(point(2.5, 0));
      faysPhone.at(point(5.5, 0));
      assertThat(opened(watch.next(), bobs)).contains("enter;1=inside");
      assertThat(opened(watch.next(), bobs)).contains("exit;1=outside");

      Message toDave = withLocation(peer.subscribe(Request.subscribe(fay, DAVE)));
      assertThat(toDave.text()).contains("#aes128-cbc");
      assertThat(opened(toDave, daves)).contains(">5.5 0<");
      Message list = peer.fetch(Request.subscribeToList(DAVE).asking(Xml.list(alice, fay)));
      assertThat(opened(list, daves)).contains(">48.2082 16.3738<", ">5.5 0<");

      Request terminal = withKey(Request.subscribe(fay, CAROL), "bm8=@bsf.example.com");
      assertRefused(farPeer.send(terminal), 415, KEY_ID);

      carolIsServedByHerDomainsKey(farPeer, faysPhone, fay);

      revoke(farCrl, bobs, ourDomains);
      TestPeer.await(
          "the revocation", () -> metric(far.httpPort, "locsip_encryption_watchers_unusable") == 1);
      assertRefused(
          farPeer.send(Request.subscribe(fay, BOB)),
          403,
          "the domain's certificate for encryption has been revoked");
      assertThat(peer.send(Request.subscribe(fay, CAROL)).status()).isEqualTo(403);
      faysPhone.at(point(2.5, 0));
      Message last = watch.next();
      while (!last.state().startsWith("terminated")) {
        assertThat(last.text()).isEmpty();
        last = watch.next();
      }
      assertThat(last.text()).isEmpty();
    }
  }

  private void carolIsServedByHerDomainsKey(Peer farPeer, Publisher faysPhone, String fay)
      throws Exception {
    assertThat(opened(farPeer.fetch(Request.subscribe(fay, CAROL)), ourDomains))
        .contains(">5.5 0<");

    double decrypted = metric("locsip_encryption_decrypted_total");
    Watch watch =
        peer.subscribe(
            Request.subscribe(fay, CAROL)
                .asking(Xml.triggers(Xml.enterOrExit(circle(6.5, 0, 1_000)))));
    assertThat(withLocation(watch).latitude()).isEqualTo(5.5);
    faysPhone.at(point(6.5, 0));
    Message crossing = watch.next();
    assertThat(crossing.latitude()).isEqualTo(6.5);
    assertThat(crossing.reason()).isEqualTo("enter;1=inside");
    assertThat(crossing.header("Locsip-Event")).startsWith("1;enter=1;time=");
    assertThat(metric("locsip_encryption_decrypted_total")).isGreaterThanOrEqualTo(decrypted + 2);
  }

  /** The first NOTIFY is pending if the two servers are slow to shake hands. */
  private static Message withLocation(Watch watch) {
    Message notify = watch.next();
    return notify.hasLocation() ? notify : watch.next();
  }

  /** A B-TID of Carol's that the BSF knows. */
  private static String bootstrapped(String rand, byte[] ksNaf, int secondsLeft) {
    String btid = rand + "@bsf.example.com";
    bsf.know(btid, ksNaf, Instant.now().plusSeconds(secondsLeft), "001010000000001@ims", CAROL);
    bsf.peer().awaitOpen();
    return btid;
  }

  private static Request withKey(Request request, String btid) {
    return request.body(
        KEY_ID, "<location-gbakey-id><B-TID>" + btid + "</B-TID></location-gbakey-id>");
  }

  private String opened(Message notify, X509Bundle watcher) throws Exception {
    Files.writeString(scratch.resolve("key"), watcher.getPrivateKeyPEM());
    return decrypted(notify, "--privkey-pem");
  }

  private String opened(Message notify, String btid) throws Exception {
    Files.write(scratch.resolve("key"), LEK);
    return decrypted(notify, "--aeskey:" + btid);
  }

  /** All the NOTIFY's documents, once it is clear that the NOTIFY itself gives nothing away. */
  private String decrypted(Message notify, String keyOption) throws Exception {
    assertThat(notify.toString().replaceAll("CipherValue>[^<]+", ""))
        .doesNotContain("why=", "opengis", "pos>", "inside", "outside");
    if (notify.reason() != null) {
      assertThat(notify.header("Require")).as("%s", notify).isEqualTo("eventlist");
      assertThat(notify.reason()).isIn("subscribe", "subscribe+end", "update");
    }
    Tools.require("xmlsec1");
    StringBuilder all = new StringBuilder();
    for (MatchResult pidf :
        Pattern.compile("(?s)<presence .*?</presence>").matcher(notify.text()).results().toList()) {
      Files.writeString(scratch.resolve("sent.xml"), pidf.group());
      Tools.run(
          scratch,
          List.of("xmlsec1", "--decrypt", keyOption, "key", "--output", "clear.xml", "sent.xml"));
      String clear = Files.readString(scratch.resolve("clear.xml"));
      documents.add(pidf.group().getBytes(UTF_8));
      documents.add(clear.getBytes(UTF_8));
      all.append(clear);
    }
    assertThat(all).as("documents in %s", notify).isNotEmpty();
    return all.toString();
  }

  @Test
  void theAlertRulesNameMetricsThatExist() throws Exception {
    AlertRules.assertMetricsExist("locsip-encryption", WildFly.HTTP_PORT);
  }

  private static void awaitMetric(String name, double value) {
    TestPeer.await(name + " = " + value, () -> metric(name) == value);
  }

  private static double metric(String name) {
    return metric(WildFly.HTTP_PORT, name);
  }

  private static double metric(int port, String name) {
    return Http.send(HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/metrics")))
        .body()
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .findFirst()
        .orElseThrow();
  }
}
