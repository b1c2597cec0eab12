from fleetready_addin._cli import main

main()
