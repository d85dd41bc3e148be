package org.locsip.container.restcomm;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Modifier;
import javassist.util.proxy.Proxy;
import javassist.util.proxy.ProxyFactory;

/**
 * Restcomm's interfaces have over a hundred methods for descriptors, timers, security, statistics
 * and replication, none of which is used here. So our implementations are abstract, and have only
 * the methods that the dispatcher calls.
 */
final class Partial {
  private Partial() {}

  /**
   * An instance of an abstract class of this package, made by its one constructor. Its abstract
   * methods throw. The others are not intercepted, and so cost no more than usual.
   */
  static <T> T instantiate(Class<T> type, Object... arguments) {
    ProxyFactory factory = new ProxyFactory();
    factory.setSuperclass(type);
    factory.setFilter(method -> Modifier.isAbstract(method.getModifiers()));
    try {
      Object instance =
          factory.createClass(MethodHandles.lookup()).getConstructors()[0].newInstance(arguments);
      ((Proxy) instance)
          .setHandler(
              (self, method, inherited, given) -> {
                throw new UnsupportedOperationException(method.getName());
              });
      return type.cast(instance);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
