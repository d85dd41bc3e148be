package org.locsip.container.dns;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.NioClient;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.Type;
import org.xbill.DNS.config.ResolvConfResolverConfigProvider;

/** Asks recursive name servers, each in turn until one answers. Every call may wait. */
final class NameServers {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  static {
    // stopClient does that hook's work, also when only the EAR stops.
    System.setProperty("dnsjava.nio.register_shutdown_hook", "false");
  }

  private final List<InetSocketAddress> configured;

  NameServers(List<InetSocketAddress> configured) {
    this.configured = configured;
  }

  /** Ends the thread that dnsjava shares among all queries. A later query starts another. */
  static void stopClient() {
    NioClient.close();
  }

  /** The system's own resolver knows the hosts file too. */
  List<InetAddress> addresses(String host) throws IOException {
    if (configured.isEmpty()) {
      try {
        return List.of(InetAddress.getAllByName(host));
      } catch (UnknownHostException e) {
        return List.of();
      }
    }
    List<InetAddress> found = new ArrayList<>();
    records(host, Type.A, ARecord.class).forEach(record -> found.add(record.getAddress()));
    records(host, Type.AAAA, AAAARecord.class).forEach(record -> found.add(record.getAddress()));
    return found;
  }

  <T extends Record> List<T> records(String name, int type, Class<T> kind) throws IOException {
    Record question = Record.newRecord(Name.fromString(name, Name.root), type, DClass.IN);
    IOException failure = new IOException("no name server answers for " + name);
    for (InetSocketAddress server : configured.isEmpty() ? ofTheSystem() : configured) {
      try {
        SimpleResolver client = new SimpleResolver(server);
        client.setTimeout(TIMEOUT);
        Message query = Message.newQuery(question);
        Message answer = client.send(query);
        if (answer.getRcode() == Rcode.NOERROR || answer.getRcode() == Rcode.NXDOMAIN) {
          // Drops the records that belong neither to the name nor to its aliases.
          return answer.normalize(query, false).getSection(Section.ANSWER).stream()
              .filter(kind::isInstance)
              .map(kind::cast)
              .toList();
        }
      } catch (IOException e) {
        failure.addSuppressed(e);
      }
    }
    throw failure;
  }

  /** Not dnsjava's ResolverConfig, which guesses at localhost when the system names no server. */
  private static List<InetSocketAddress> ofTheSystem() {
    ResolvConfResolverConfigProvider resolvConf = new ResolvConfResolverConfigProvider();
    resolvConf.initialize();
    return resolvConf.servers().stream().filter(server -> !server.isUnresolved()).toList();
  }
}
