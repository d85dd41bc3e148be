package org.locsip.container.dns;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.container.NameServer;
import org.locsip.container.transport.ListenerConfig;

/** TTLs, partial failures and outages, for a server on both IPv4 and IPv6. Nothing is bound. */
class DnsFailuresTest {
  private static final List<String> ALL_TYPES = List.of("NAPTR", "SRV", "A", "AAAA");

  private final AtomicLong now = new AtomicLong();
  private volatile List<InetAddress> knownToTheSystem = List.of();
  private NameServer dns;
  private Resolver resolver;

  @BeforeEach
  void start() throws IOException {
    dns = new NameServer();
    ListenerConfig.Port port = new ListenerConfig.Port(5060, 5060);
    resolver =
        new Resolver(
            new ListenerConfig(InetAddress.getByName("::"), port, null, null, List.of()),
            new NameServers(() -> List.of(dns.address()), host -> knownToTheSystem),
            now::get);
  }

  @AfterEach
  void stop() {
    resolver.close();
    dns.close();
  }

  @ParameterizedTest
  @CsvSource({
    "AAAA, 127.0.0.1:7001",
    "A, [::1]:7001",
    "NAPTR, 127.0.0.1:7001 [::1]:7001",
    "SRV, 127.0.0.3:5060"
  })
  void oneTypeThatFailsLeavesTheOtherAnswersInUse(String type, String expected) throws Exception {
    addCore();
    dns.add("a.test AAAA ::1");
    dns.failing.add(type);
    assertThat(servers("core.test", -1)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"0, 5", "10, 10", "600, 600", "86400, 3600"})
  void anAnswerLastsForItsTtlWithinBounds(long ttl, long seconds) throws Exception {
    dns.ttl = ttl;
    dns.add("a.test A 127.0.0.1", "a.test AAAA ::1");
    servers("a.test", 1);
    dns.clear();
    dns.add("a.test A 127.0.0.2");
    pass(Duration.ofSeconds(seconds - 1));
    assertThat(servers("a.test", 1)).isEqualTo("127.0.0.1:1 [::1]:1");
    pass(Duration.ofSeconds(1));
    assertThat(servers("a.test", 1)).isEqualTo("127.0.0.2:1");
  }

  @Test
  void theLastAnswersServeThroughAnOutageOfUpToADay() throws Exception {
    addCore();
    servers("core.test", -1);
    dns.failing.addAll(ALL_TYPES);
    pass(Duration.ofMinutes(2));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");

    dns.asked.clear();
    pass(Duration.ofSeconds(29));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");
    assertThat(dns.asked).isEmpty();

    pass(Duration.ofHours(23));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");
    pass(Duration.ofHours(1));
    assertThat(servers("core.test", -1)).isEmpty();

    dns.failing.clear();
    pass(Duration.ofSeconds(5));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");
  }

  @Test
  void aStaleSrvAnswerBeatsTheAddressOfTheDomain() throws Exception {
    addCore();
    servers("core.test", -1);
    dns.failing.add("SRV");
    pass(Duration.ofMinutes(2));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");
  }

  @Test
  void aCallerDoesNotWaitForEveryQueryOfASilentServer() throws Exception {
    addCore();
    servers("core.test", -1);
    dns.silent = true;
    dns.asked.clear();
    pass(Duration.ofMinutes(2));
    assertThat(servers("core.test", -1)).isEqualTo("127.0.0.1:7001");
    assertThat(dns.asked).doesNotContain("a.test. AAAA");
  }

  @Test
  void aNameThatWasRemovedIsNotServedStale() throws Exception {
    addCore();
    servers("a.test", 1);
    dns.clear();
    pass(Duration.ofMinutes(2));
    assertThat(servers("a.test", 1)).isEmpty();
    dns.failing.addAll(ALL_TYPES);
    pass(Duration.ofMinutes(2));
    assertThat(servers("a.test", 1)).isEmpty();
  }

  @Test
  void theSystemsAnswerServesUntilANameServerDeniesIt() throws Exception {
    knownToTheSystem = List.of(InetAddress.getByName("127.0.0.7"));
    assertThat(servers("a.test", 1)).isEqualTo("127.0.0.7:1");
    assertThat(dns.asked).isEmpty();
    knownToTheSystem = List.of();
    dns.failing.addAll(ALL_TYPES);
    pass(Duration.ofMinutes(2));
    assertThat(servers("a.test", 1)).isEqualTo("127.0.0.7:1");
    dns.failing.clear();
    pass(Duration.ofMinutes(2));
    assertThat(servers("a.test", 1)).isEmpty();
  }

  private void addCore() throws IOException {
    dns.add(
        "core.test A 127.0.0.3", "_sip._udp.core.test SRV 1 1 7001 a.test", "a.test A 127.0.0.1");
  }

  private void pass(Duration time) {
    now.addAndGet(time.toNanos());
  }

  private String servers(String host, int port) throws Exception {
    return String.join(
        " ",
        resolver.resolve(host, port, null).get(30, SECONDS).stream()
            .map(found -> NetUtil.toSocketAddressString(found.address()))
            .toList());
  }
}
