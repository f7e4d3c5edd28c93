from evenmatch.cli import main

main()
