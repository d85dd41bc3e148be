/** Who an operator is: passwords, tickets and sessions. It knows no HTTP. */
package org.locsip.console.login;
