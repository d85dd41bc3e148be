package org.locsip.container.restcomm.unsupported;

import java.lang.reflect.Proxy;
import javax.sip.SipProvider;

/** The provider that the dispatcher is shown. With it, the dispatcher can send nothing itself. */
public final class NoProvider {
  private NoProvider() {}

  public static SipProvider create() {
    return (SipProvider)
        Proxy.newProxyInstance(
            SipProvider.class.getClassLoader(),
            new Class<?>[] {SipProvider.class},
            (proxy, method, arguments) -> {
              throw new UnsupportedOperationException(method.getName());
            });
  }
}
