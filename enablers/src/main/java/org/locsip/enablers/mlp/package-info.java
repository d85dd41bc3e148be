/** The Standard Location Immediate Service of OMA MLP 3, as a GMLC offers it. */
package org.locsip.enablers.mlp;
