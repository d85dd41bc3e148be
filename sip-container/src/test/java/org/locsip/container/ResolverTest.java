package org.locsip.container;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.container.dns.Destination;
import org.locsip.container.dns.Resolver;
import org.locsip.container.transport.ListenerConfig;

/** RFC 3263, for a server on IPv4 with TLS switched off. Nothing is sent to what is found. */
class ResolverTest {
  private NameServer dns;
  private Resolver resolver;

  @BeforeEach
  void start() throws IOException {
    dns = new NameServer();
    dns.add(
        "a.test A 127.0.0.1",
        "a.test AAAA ::1",
        "b.test A 127.0.0.2",
        "naptr.test NAPTR 10 10 s SIPS+D2T \"\" _sips._tcp.srv.test",
        "naptr.test NAPTR 30 10 s SIP+D2U \"\" _sip._udp.srv.test",
        "naptr.test NAPTR 20 10 s SIP+D2T \"\" _sip._tcp.srv.test",
        "srv.test A 127.0.0.3",
        "_sip._udp.srv.test SRV 20 1 7002 b.test",
        "_sip._udp.srv.test SRV 10 1 7001 a.test",
        "_sip._tcp.srv.test SRV 10 1 7003 a.test",
        "_sips._tcp.srv.test SRV 10 1 7004 a.test",
        "clear.test A 127.0.0.3",
        "clear.test NAPTR 10 10 s SIP+D2T \"\" _sip._tcp.clear.test",
        "_sip._tcp.clear.test SRV 10 1 7005 a.test",
        "none.test A 127.0.0.3",
        "_sip._udp.none.test SRV 0 0 0 .");
    resolver = resolverOn("127.0.0.1");
  }

  @AfterEach
  void stop() {
    resolver.close();
    dns.close();
  }

  @ParameterizedTest
  @CsvSource({
    "sip:naptr.test, TCP 127.0.0.1:7003",
    "sip:SRV.test, UDP 127.0.0.1:7001 UDP 127.0.0.2:7002",
    "sip:srv.test;transport=tcp, TCP 127.0.0.1:7003",
    "sips:srv.test, TLS 127.0.0.1:7004",
    "sip:srv.test:7009, UDP 127.0.0.3:7009",
    "sip:a.test, UDP 127.0.0.1:5060",
    "sips:clear.test, TLS 127.0.0.3:5061",
    "sip:clear.test;transport=tls, TLS 127.0.0.3:5061",
    "sip:a.test;maddr=b.test, UDP 127.0.0.2:5060",
    "sip:none.test, ''",
    "sip:unknown.test, ''"
  })
  void aUriLeadsToItsServers(String uri, String expected) throws Exception {
    assertThat(shown(uri)).isEqualTo(expected);
  }

  @Test
  void aSocketOnIpv6GetsIpv6Addresses() throws Exception {
    resolver.close();
    resolver = resolverOn("::1");
    assertThat(shown("sip:a.test")).isEqualTo("UDP [::1]:5060");
  }

  @Test
  void anAddressAsksNothingAndANameAsksOnce() throws Exception {
    assertThat(shown("sips:[0::1]")).isEqualTo("TLS [::1]:5061");
    shown("sip:b.test:1");
    shown("sip:b.test:1");
    assertThat(dns.asked).containsExactly("b.test. A");
  }

  @Test
  void anAliasIsFollowedAndARecordOfAnotherNameIsIgnored() throws Exception {
    dns.addToEveryAnswer(
        "alias.test CNAME real.test", "real.test A 127.0.0.8", "other.test A 127.0.0.9");
    assertThat(shown("sip:alias.test:5060")).isEqualTo("UDP 127.0.0.8:5060");
    assertThat(shown("sip:b.test:5060")).isEqualTo("UDP 127.0.0.2:5060");
  }

  @Test
  void aServerThatFailedIsTriedLast() throws Exception {
    resolver.avoid(resolve("sip:srv.test").get(10, TimeUnit.SECONDS).get(0));
    assertThat(shown("sip:srv.test")).isEqualTo("UDP 127.0.0.2:7002 UDP 127.0.0.1:7001");
  }

  @Test
  void weightsShareTheLoad() throws Exception {
    dns.add("_sip._udp.pool.test SRV 1 3 1 a.test", "_sip._udp.pool.test SRV 1 1 2 b.test");
    int heavier = 0;
    for (int i = 0; i < 2_000; i++) {
      heavier += shown("sip:pool.test").startsWith("UDP 127.0.0.1:1 ") ? 1 : 0;
    }
    // Ten standard deviations either side of three in four.
    assertThat(heavier).isBetween(1_300, 1_700);
  }

  @Test
  void aSilentNameDelaysNeitherItsCallerNorAnotherName() throws Exception {
    CompletableFuture<List<Destination>> slow = resolve("sip:silent.test");
    assertThat(shown("sip:b.test:1")).isEqualTo("UDP 127.0.0.2:1");
    assertThat(slow).isNotDone();
  }

  private Resolver resolverOn(String address) throws IOException {
    return new Resolver(
        new ListenerConfig(
            InetAddress.getByName(address),
            new ListenerConfig.Port(5060, 5060),
            null,
            null,
            List.of()),
        List.of(dns.address()),
        System::nanoTime);
  }

  private CompletableFuture<List<Destination>> resolve(String uri) throws Exception {
    NextHop hop = NextHop.of(uri, List.of());
    return resolver.resolve(hop.host(), hop.port(), hop.transport());
  }

  private String shown(String uri) throws Exception {
    return String.join(
        " ",
        resolve(uri).get(10, TimeUnit.SECONDS).stream()
            .map(found -> found.transport() + " " + NetUtil.toSocketAddressString(found.address()))
            .toList());
  }
}
