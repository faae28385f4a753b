<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02">
  <BkToCstmrStmt>
    <GrpHdr><MsgId>SAMPLE-02</MsgId><CreDtTm>2023-11-28T18:00:00</CreDtTm></GrpHdr>
    <Stmt>
      <Id>2023-11</Id>
      <Acct><Id><Othr><Id>SAMPLE-ACCOUNT</Id></Othr></Id></Acct>
      <Ntry>
        <Amt Ccy="EUR">1200.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2023-11-03</Dt></BookgDt>
        <NtryDtls><TxDtls><RltdPties><Dbtr><Nm>Sample Customer Ltd</Nm></Dbtr></RltdPties></TxDtls></NtryDtls>
      </Ntry>
      <Ntry>
        <Amt Ccy="EUR">80.10</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2023-11-17</Dt></BookgDt>
        <NtryDtls><TxDtls><RltdPties><Cdtr><Nm>Sample Nursery Ltd</Nm></Cdtr></RltdPties></TxDtls></NtryDtls>
      </Ntry>
    </Stmt>
  </BkToCstmrStmt>
</Document>
