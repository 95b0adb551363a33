from reliverdict.cli import main

main()
