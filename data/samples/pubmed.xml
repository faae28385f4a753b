<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE PubmedArticleSet PUBLIC "-//NLM//DTD PubMedArticle, 1st January 2025//EN" "https://dtd.nlm.nih.gov/ncbi/pubmed/out/pubmed_250101.dtd">
<!-- Invented articles, in the format of PubMed. -->
<PubmedArticleSet>
  <PubmedArticle>
    <MedlineCitation Status="MEDLINE" Owner="NLM">
      <PMID Version="1">90000001</PMID>
      <Article PubModel="Print">
        <Journal><JournalIssue><PubDate><Year>2021</Year></PubDate></JournalIssue><Title>Sample Botany</Title></Journal>
        <ArticleTitle>Growth of <i>Quercus</i> in shade.</ArticleTitle>
        <AuthorList>
          <Author><CollectiveName>Sample Oak Group</CollectiveName></Author>
          <Author><CollectiveName>Sample Shade Group</CollectiveName></Author>
        </AuthorList>
      </Article>
      <MeshHeadingList>
        <MeshHeading><DescriptorName MajorTopicYN="Y">Quercus</DescriptorName></MeshHeading>
        <MeshHeading><DescriptorName MajorTopicYN="N">Light</DescriptorName></MeshHeading>
      </MeshHeadingList>
    </MedlineCitation>
  </PubmedArticle>
  <PubmedArticle>
    <MedlineCitation Status="MEDLINE" Owner="NLM">
      <PMID Version="1">90000002</PMID>
      <Article PubModel="Print">
        <Journal><JournalIssue><PubDate><Year>2023</Year></PubDate></JournalIssue><Title>Sample Ecology</Title></Journal>
        <ArticleTitle>Uptake of CO<sub>2</sub> by mosses.</ArticleTitle>
        <AuthorList>
          <Author><CollectiveName>Sample Moss Group</CollectiveName></Author>
        </AuthorList>
      </Article>
      <MeshHeadingList>
        <MeshHeading><DescriptorName MajorTopicYN="Y">Bryophyta</DescriptorName></MeshHeading>
      </MeshHeadingList>
    </MedlineCitation>
  </PubmedArticle>
</PubmedArticleSet>
